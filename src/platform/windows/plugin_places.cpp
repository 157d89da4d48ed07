#include "platform/plugin_places.h"

#include <algorithm>
#include <cctype>

#include "platform/process.h"

namespace trimpot {

std::vector<std::string> standardPluginFolders(const std::string& format) {
  std::string name = format;
  std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::toupper(letter); });
  std::vector<std::string> folders;
  if (const fs::path user = environmentVariable("LOCALAPPDATA"); !user.empty())
    folders.push_back(user / "Programs/Common" / name);
  if (const fs::path all = environmentVariable("COMMONPROGRAMFILES"); !all.empty()) folders.push_back(all / name);
  return folders;
}

std::string architectureFolder() {
#if defined(__aarch64__)
  return "arm64-win";
#else
  return "x86_64-win";
#endif
}

std::string_view libraryEnding() { return ".dll"; }

}  // namespace trimpot
