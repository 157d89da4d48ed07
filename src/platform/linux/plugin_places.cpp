#include "platform/plugin_places.h"

#include <sys/utsname.h>

#include "platform/paths.h"

namespace trimpot {

std::vector<std::string> standardPluginFolders(const std::string& format) {
  std::vector<std::string> folders;
  if (const auto home = homeFolder(); !home.empty()) folders.push_back(home + ("/." + format));
  for (const char* root : {"/usr/local/lib/", "/usr/lib/", "/usr/lib64/"}) folders.push_back(root + format);
  return folders;
}

std::string architectureFolder() {
  utsname system{};
  ::uname(&system);
  return std::string(system.machine) + "-linux";
}

std::string_view libraryEnding() { return ".so"; }

}  // namespace trimpot
