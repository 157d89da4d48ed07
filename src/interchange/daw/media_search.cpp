#include "interchange/daw/media_search.h"

#include <utf8.h>

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "base/text.h"
#include "platform/filesystem.h"

namespace trimpot::daw {
namespace {

// Windows and macOS ignore case, and macOS may store an accent apart from its letter. This joins those of Latin-1.
std::u32string comparedName(const std::string& name) {
  struct Accent {
    char32_t mark;
    std::u32string_view letters, joined;
  };
  constexpr std::array<Accent, 7> accents{{{0x300, U"aeiou", U"àèìòù"},
                                           {0x301, U"aeiouy", U"áéíóúý"},
                                           {0x302, U"aeiou", U"âêîôû"},
                                           {0x303, U"ano", U"ãñõ"},
                                           {0x308, U"aeiouy", U"äëïöüÿ"},
                                           {0x30a, U"a", U"å"},
                                           {0x327, U"c", U"ç"}}};
  const std::string folded = fold(name);
  std::u32string compared;
  for (auto at = folded.begin(); at != folded.end();) {
    const char32_t character = utf8::unchecked::next(at);
    const auto* accent = std::ranges::find(accents, character, &Accent::mark);
    if (accent != accents.end() && !compared.empty() && accent->letters.find(compared.back()) != std::u32string::npos) {
      compared.back() = accent->joined[accent->letters.find(compared.back())];
    } else {
      compared += character;
    }
  }
  return compared;
}

// Each part must match just one entry of its folder.
std::optional<fs::path> findRespelled(fs::path folder, const std::string& rest) {
  for (std::size_t start = 0, end = 0; start < rest.size(); start = end + 1) {
    end = std::min(rest.find('/', start), rest.size());
    if (end == start) continue;
    const auto wanted = comparedName(rest.substr(start, end - start));
    std::vector<fs::path> matches;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      if (comparedName(entry->path().filename().string()) == wanted) matches.push_back(entry->path());
    }
    if (matches.size() != 1) return {};
    folder = matches.front();
  }
  return folder;
}

}  // namespace

std::string findMedia(std::string written, const std::string& projectFile) {
  constexpr std::size_t longestPath = 4096;
  constexpr int deepestRespelled = 4;
  written.resize(std::min(written.size(), longestPath));
  std::ranges::replace(written, '\\', '/');
  const fs::path folder = fs::path(projectFile).has_parent_path() ? fs::path(projectFile).parent_path() : ".";
  const auto isFile = [](const fs::path& path) {
    std::error_code unused;
    return fs::is_regular_file(path, unused);
  };
  if (isFile(folder / written)) return folder / written;
  for (std::string rest = written;; rest.erase(0, rest.find('/') + 1)) {
    const auto depth = std::ranges::count(rest, '/');
    if (!rest.starts_with('/')) {
      if (isFile(folder / rest)) return folder / rest;
      const auto found = depth < deepestRespelled ? findRespelled(folder, rest) : std::nullopt;
      if (found && isFile(*found)) return *found;
    }
    if (depth == 0) break;
  }
  const bool isAbsolute = written.starts_with('/') || (written.size() > 1 && written[1] == ':');
  return folder / (isAbsolute ? written.substr(written.rfind('/') + 1) : written);
}

}  // namespace trimpot::daw
