#include "interchange/daw/media_search.h"

#include <algorithm>

#include "base/accents.h"
#include "base/text.h"
#include "platform/filesystem.h"

namespace trimpot::daw {
namespace {

// Windows and macOS ignore case, and macOS may store an accent apart from its letter.
std::string comparedName(const std::string& name) { return fold(withAccentsJoined(name)); }

}  // namespace

MediaSearch::MediaSearch(const std::string& projectFile)
    : folder_(fs::path(projectFile).has_parent_path() ? fs::path(projectFile).parent_path().string() : ".") {}

// Each part must match just one entry of its folder.
std::optional<std::string> MediaSearch::findRespelled(const std::string& rest) {
  std::string path = folder_;
  for (std::size_t start = 0, end = 0; start < rest.size(); start = end + 1) {
    end = std::min(rest.find('/', start), rest.size());
    if (end == start) continue;
    const auto [listing, isNew] = listings_.try_emplace(path);
    auto& entries = listing->second;
    if (std::error_code error; isNew) {
      for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator();
           entry.increment(error))
        entries.emplace(comparedName(entry->path().filename().string()), entry->path().string());
    }
    const auto wanted = comparedName(rest.substr(start, end - start));
    if (entries.count(wanted) != 1) return {};
    path = entries.find(wanted)->second;
  }
  return path;
}

std::string MediaSearch::find(std::string written) {
  constexpr std::size_t longestPath = 4096;
  constexpr int deepestRespelled = 4;
  written.resize(std::min(written.size(), longestPath));
  std::ranges::replace(written, '\\', '/');
  const fs::path folder = folder_;
  const auto isFile = [](const fs::path& path) {
    std::error_code unused;
    return fs::is_regular_file(path, unused);
  };
  if (isFile(folder / written)) return folder / written;
  for (std::string rest = written;; rest.erase(0, rest.find('/') + 1)) {
    const auto depth = std::ranges::count(rest, '/');
    if (!rest.starts_with('/')) {
      if (isFile(folder / rest)) return folder / rest;
      const auto found = depth < deepestRespelled ? findRespelled(rest) : std::nullopt;
      if (found && isFile(*found)) return *found;
    }
    if (depth == 0) break;
  }
  const bool isAbsolute = written.starts_with('/') || (written.size() > 1 && written[1] == ':');
  return folder / (isAbsolute ? written.substr(written.rfind('/') + 1) : written);
}

}  // namespace trimpot::daw
