#include "hosting/host.h"

#include "base/text.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"
#include "platform/system.h"

namespace trimpot {
namespace {

void refuseOtherSystem(const std::string& path, const std::string& build) {
  const auto system = systemOfBuild(build);
  if (system.empty() || system == systemName) return;
  fail("{}: is a plugin for {}. Get a build for {}, or {}", path, system, systemName,
       isWindows ? "run it with trimpot on Linux"
                 : "run it with `wine trimpot.exe`, which `make windows` builds (see docs/windows.md)");
}

}  // namespace

std::optional<std::pair<std::string, std::string>> splitLocation(const std::string& location) {
  if (pathExists(location)) return std::pair(location, std::string());
  for (auto mark = location.find('#'); mark != std::string::npos; mark = location.find('#', mark + 1)) {
    const auto path = location.substr(0, mark);
    if (pathExists(path) && moduleAt(path)) return std::pair(path, location.substr(mark + 1));
  }
  return {};
}

std::vector<PluginInfo> pluginsNamed(std::span<const PluginInfo> plugins, std::string_view name) {
  std::vector<PluginInfo> exact, folded;
  const auto key = fold(name);
  for (const auto& plugin : plugins) {
    if (plugin.id == name || plugin.name == name) exact.push_back(plugin);
    if (fold(plugin.id) == key || fold(plugin.name) == key) folded.push_back(plugin);
  }
  return exact.empty() ? folded : exact;
}

Host::Entry& Host::open(const std::string& path) {
  const auto module = moduleAt(path);
  if (!module)
    fail("{}: is not a plugin. Give a {} file, or a name that {} lists", path,
         everyFormat(&PluginFormat::Traits::moduleEnding), scanListing());
  if (module->binary.empty()) {
    refuseOtherSystem(path, module->path);
    fail("{}: holds no plugin for {} on this processor. Get a build for it", path, systemName);
  }
  const auto identity = fileIdentity(module->binary);
  if (const auto known = modules_.find(identity); known != modules_.end()) return known->second;

  refuseOtherSystem(path, module->binary);
  Entry entry{module->format->open(*module, context_), {}, identity};
  return modules_[identity] = std::move(entry);
}

std::vector<PluginInfo> Host::pluginsIn(const std::string& path) {
  Entry& entry = open(path);
  if (!entry.plugins) entry.plugins = entry.module->plugins();
  return *entry.plugins;
}

bool Host::isOutdated(const std::string& location) const {
  const auto known = found_.find(location);
  return known != found_.end() && fileIdentity(known->second.binary) != known->second.entry->identity;
}

const Host::Found& Host::recall(const std::string& location) {
  refuseFormatLeftOut(location);
  const auto known = found_.find(location);
  if (known != found_.end() && known->second.isAbsolute && !isOutdated(location)) return known->second;
  lastLoaded_ = nullptr;
  Found& found = found_.insert_or_assign(location, find(location)).first->second;
  found.isAbsolute = fs::path(location).is_absolute();
  return found;
}

void Host::preload(const std::string& location, bool withPrograms) {
  const Found& found = recall(location);
  found.entry->module->preload(found.plugin, withPrograms);
}

std::unique_ptr<Plugin> Host::load(const std::string& location) {
  const Found& found = recall(location);
  if (std::exchange(lastLoaded_, &found) != &found) context_.mayHaveMessageQueue = true;
  return found.entry->module->create(found.plugin);
}

Host::Found Host::find(const std::string& location) {
  const auto parts = splitLocation(location);
  if (!parts) fail("{}: there is no such file. {} lists the installed plugins", location, scanListing());
  const auto& [path, name] = *parts;
  Entry& entry = open(path);
  const std::string binary = moduleAt(path).value().binary;
  if (const auto plugin = entry.module->withId(name)) return {&entry, binary, *plugin};
  const auto plugins = pluginsIn(path);
  if (plugins.empty()) fail("{}: holds no audio plugin", path);
  const auto found = name.empty() ? plugins : pluginsNamed(plugins, name);
  if (found.size() == 1) return {&entry, binary, found.front()};

  std::vector<std::string> options;
  if (!name.empty() && !found.empty()) {
    for (const auto& plugin : found) options.push_back(plugin.id);
    fail("{}: holds {} plugins named \"{}\". After the #, write the id {}", path, found.size(), name,
         quotedList(options));
  }
  for (const auto& plugin : plugins) options.push_back(plugin.name);
  if (name.empty())
    fail("{}: holds {} plugins. Choose one as PATH#NAME: {}", path, plugins.size(), quotedList(options));
  if (const auto near = closest(name, options); !near.empty()) {
    fail("{}: holds no plugin \"{}\". Did you mean {}?", path, name, quotedList(near));
  }
  fail("{}: holds no plugin \"{}\". After the #, write {}", path, name, quotedList(options));
}

}  // namespace trimpot
