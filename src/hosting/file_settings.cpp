#include "hosting/file_settings.h"

#include <algorithm>

#include "base/text.h"
#include "platform/filesystem.h"
#include "platform/input_stream.h"
#include "platform/paths.h"
#include "plugin/names.h"

namespace trimpot {
namespace {

std::vector<FileParameter> filesNamed(const std::vector<FileParameter>& files, const std::string& name) {
  std::vector<FileParameter> found;
  std::ranges::copy_if(files, std::back_inserter(found), [&](const auto& file) { return file.symbol == name; });
  if (!found.empty()) return found;
  std::ranges::copy_if(files, std::back_inserter(found),
                       [&](const auto& file) { return lettersOf(file.name) == lettersOf(name); });
  return found;
}

}  // namespace

std::optional<Setting> applyFileSetting(Plugin& plugin, const Setting& setting, const std::string& folder) {
  const auto files = plugin.files();
  if (files.empty()) return {};
  const std::string given = setting.value.empty() ? "" : (fs::path(folder) / setting.value).string();
  const auto found = filesNamed(files, setting.name);
  const bool isParameter = Names(plugin.info().name, plugin.parameters()).knows(setting.name);
  // A name that a number shares means the file only if there is such a file.
  if (isParameter && (found.empty() || !pathExists(given))) return {};

  return withPlace([&] { return setting.name + '=' + setting.value; },
                   [&]() -> std::optional<Setting> {
                     std::vector<std::string> options;
                     for (const auto& file : found.empty() ? files : found)
                       options.push_back(found.empty() ? file.name : file.symbol);
                     if (found.size() > 1)
                       fail("{} takes {} files of that name. Write {}", plugin.info().name, found.size(),
                            quotedList(options));
                     if (found.empty()) {
                       if (!pathExists(given) && closest(setting.name, options).empty()) return {};
                       fail("{} has no parameter \"{}\". It takes a file as {}", plugin.info().name, setting.name,
                            quotedList(options));
                     }
                     if (!isFolder(given)) openInput(given);
                     std::error_code error;
                     const std::string path = fs::absolute(given, error);
                     plugin.setFile(found.front(), path);
                     return Setting{found.front().symbol, path};
                   });
}

}  // namespace trimpot
