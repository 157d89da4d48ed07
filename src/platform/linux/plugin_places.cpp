#include "platform/plugin_places.h"

#include <sys/utsname.h>

#include <algorithm>
#include <cstdlib>

#include "base/text.h"
#include "platform/paths.h"

namespace trimpot {

std::vector<std::string> foldersInVariable(const std::string& variable) {
  const char* value = std::getenv(variable.c_str());
  const std::string list = value ? value : "";
  std::vector<std::string> folders;
  for (std::size_t start = 0, end = 0; start < list.size(); start = end + 1) {
    end = std::min(list.find(':', start), list.size());
    if (end > start) folders.push_back(list.substr(start, end - start));
  }
  return folders;
}

std::vector<std::string> standardPluginFolders(const std::string& format) {
  std::vector<std::string> folders;
  if (const char* home = std::getenv("HOME"); home && *home) folders.push_back(home + ("/." + format));
  for (const char* root : {"/usr/local/lib/", "/usr/lib/", "/usr/lib64/"}) folders.push_back(root + format);
  return folders;
}

std::string architectureFolder() {
  utsname system{};
  ::uname(&system);
  return std::string(system.machine) + "-linux";
}

std::string_view libraryEnding() { return ".so"; }

std::vector<std::filesystem::path> entriesOf(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    entries.push_back(entry->path());
  }
  std::ranges::sort(entries);
  return entries;
}

bool hasEnding(const std::filesystem::path& path, std::string_view ending) {
  return fold(path.extension().string()) == ending;
}

std::filesystem::path bundleAround(const std::filesystem::path& path, std::string_view ending) {
  if (isFolder(path)) return {};
  auto bundle = path.parent_path();
  for (int depth = 0; depth < 3; ++depth, bundle = bundle.parent_path()) {
    if (hasEnding(bundle, ending)) return bundle;
  }
  return {};
}

}  // namespace trimpot
