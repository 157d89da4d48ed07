#include "platform/plugin_places.h"

#include <algorithm>
#include <array>

#include "base/text.h"
#include "platform/file_access.h"
#include "platform/input_stream.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/system.h"

namespace trimpot {

std::vector<std::string> foldersInVariable(const std::string& variable) {
  const auto list = environmentVariable(variable);
  std::vector<std::string> folders;
  for (std::size_t start = 0, end = 0; start < list.size(); start = end + 1) {
    end = std::min(list.find(listSeparator, start), list.size());
    if (end > start) folders.push_back(list.substr(start, end - start));
  }
  return folders;
}

std::vector<fs::path> entriesOf(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    entries.push_back(entry->path());
  }
  std::ranges::sort(entries);
  return entries;
}

bool hasEnding(const fs::path& path, std::string_view ending) { return fold(path.extension().string()) == ending; }

fs::path bundleAround(const fs::path& path, std::string_view ending) {
  if (isFolder(path)) return {};
  auto bundle = path.parent_path();
  for (int depth = 0; depth < 3; ++depth, bundle = bundle.parent_path()) {
    if (hasEnding(bundle, ending)) return bundle;
  }
  return {};
}

std::string_view systemOfBuild(const fs::path& module) {
  for (const auto& folder : entriesOf(module / "Contents")) {
    if (folder.string().ends_with(isLinux ? "-win" : "-linux")) return isLinux ? "Windows" : "Linux";
  }
  if (std::error_code error; !fs::is_regular_file(module, error)) return {};
  std::array<char, 4> mark{};
  readAt(openInput(module).get(), mark, 0);
  const std::string_view start(mark.data(), mark.size());
  return start.starts_with("MZ") ? "Windows" : start == "\177ELF" ? "Linux" : "";
}

}  // namespace trimpot
