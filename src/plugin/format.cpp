#include "plugin/format.h"

#include <algorithm>

#include "base/fail.h"
#include "base/text.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot {

std::string ModulePath::stem() const { return fs::path(path).stem(); }

std::string ModulePath::fileName() const { return fs::path(path).filename(); }

std::vector<std::string> PluginFormat::standardFolders() const { return standardPluginFolders(traits.name); }

std::string PluginFormat::identityOf(const ModulePath& module) const { return fileIdentity(module.binary); }

const PluginFormat* findFormat(std::string_view name) {
  const auto formats = pluginFormats();
  const auto found = std::ranges::find_if(formats, [&](const auto* format) { return format->traits.name == name; });
  return found == formats.end() ? nullptr : *found;
}

const PluginFormat& formatNamed(std::string_view name) {
  if (const PluginFormat* format = findFormat(name)) return *format;
  fail("\"{}\" is not a plugin format. Write {}", name, everyFormat(&PluginFormat::Traits::name));
}

const PluginFormat* formatInPrefix(std::string_view plugin) {
  const auto colon = plugin.find(':');
  return colon == std::string_view::npos ? nullptr : findFormat(fold(plugin.substr(0, colon)));
}

std::string everyFormat(std::string PluginFormat::Traits::* trait, std::string_view conjunction,
                        std::string_view after) {
  const auto formats = pluginFormats();
  std::string text;
  for (const PluginFormat* format : formats) {
    if (format != formats.front()) text += format == formats.back() ? fmt::format(" {} ", conjunction) : ", ";
    text.append(format->traits.*trait).append(after);
  }
  return text;
}

std::optional<ModulePath> moduleAt(const std::string& given) {
  std::error_code error;
  auto path = fs::absolute(given, error);
  if (!path.has_filename()) path = path.parent_path();
  if (const auto tidy = path.lexically_normal(); fs::equivalent(path, tidy, error)) path = tidy;
  // A file's own ending counts for more than that of a folder above it.
  for (const bool needsEnding : {true, false}) {
    for (const PluginFormat* format : pluginFormats()) {
      if (needsEnding && !hasEnding(path, format->traits.moduleEnding)) continue;
      if (auto module = format->moduleAt(path)) return module;
    }
  }
  return {};
}

bool isPluginPath(const std::string& plugin) {
  const fs::path path = plugin;
  for (const char* start : {"/", "./", "../"}) {
    if (path.is_absolute() || path.string().starts_with(start)) return true;
  }
  const auto beforeMark = plugin.substr(0, plugin.find('#'));
  // A URI may well end like a bundle.
  const bool isNamed = formatInPrefix(plugin) || plugin.find("://") != std::string::npos;
  return !isNamed && (moduleAt(beforeMark) || moduleAt(plugin));
}

}  // namespace trimpot
