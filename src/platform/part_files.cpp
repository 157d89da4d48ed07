// The names that output files have until they are whole.
#include <fmt/core.h>

#include <map>
#include <set>

#include "platform/filesystem.h"
#include "platform/output_file.h"
#include "platform/process.h"

namespace trimpot {
namespace {

constexpr std::string_view temporaryStart = ".trimpot-";

std::string temporaryEnd(const fs::path& target) {
  return fmt::format("-{:x}.part", std::hash<std::string>{}(target.filename().string()));
}

}  // namespace

std::string OutputFile::temporaryName(const std::string& target) {
  return fs::path(target).parent_path() / fmt::format("{}{}{}", temporaryStart, processNumber(), temporaryEnd(target));
}

void OutputFile::removeLeftovers(const std::vector<std::string>& paths) {
  std::map<fs::path, std::set<std::string>> ends;
  for (const fs::path path : paths) ends[path.parent_path()].insert(temporaryEnd(path));
  for (const auto& [folder, ours] : ends) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      const std::string name = entry->path().filename().string();
      if (name.starts_with(temporaryStart) && ours.contains(name.substr(name.rfind('-')))) {
        std::error_code unused;
        fs::remove(entry->path(), unused);
      }
    }
  }
}

}  // namespace trimpot
