#include "base/text.h"

#include <fmt/core.h>
#include <utf8.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace trimpot {
namespace {

constexpr std::array<std::string_view, 11> spaces{" ",      "\t",     "\r",     "\n",     "\u00a0", "\u2007",
                                                  "\u2009", "\u202f", "\u200b", "\u3000", "\ufeff"};

bool isSpace(char32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || (c >= 0x2000 && c <= 0x200b) || c == 0x202f ||
         c == 0x3000 || c == 0xfeff;
}

// Always one character, so that "Maße" and "Masse" stay two names.
char32_t withoutCase(char32_t c) {
  if (c < 0x80) return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
  const auto character = static_cast<utf8proc_int32_t>(c);
  utf8proc_int32_t folded = 0;
  if (utf8proc_decompose_char(character, &folded, 1, UTF8PROC_CASEFOLD, nullptr) != 1)
    folded = utf8proc_tolower(character);
  constexpr char32_t mu = 0x3bc, micro = 0xb5;  // They look the same, and units are written with the second.
  return folded == mu ? micro : folded;
}

template <class Visit>
void forEachCharacter(std::string_view text, Visit visit) {
  for (auto at = text.begin(); at != text.end();) {
    const auto first = static_cast<unsigned char>(*at);
    auto next = at;
    std::uint32_t character = first;
    if (first < 0x80 || utf8::find_invalid(at, at + std::min<std::ptrdiff_t>(4, text.end() - at)) == at) {
      ++next;
    } else {
      character = utf8::unchecked::next(next);
    }
    visit(static_cast<char32_t>(character));
    at = next;
  }
}

void append(std::string& text, char32_t character) { utf8::unchecked::append(character, std::back_inserter(text)); }

// Edits between two texts, a swap of neighbours counting as one.
std::size_t distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(last.begin(), last.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
    older.swap(last);
    last.swap(row);
  }
  return last.back();
}

}  // namespace

std::string validUtf8(std::string_view bytes) {
  if (utf8::is_valid(bytes.begin(), bytes.end())) return std::string(bytes);
  std::string text;
  forEachCharacter(bytes, [&](char32_t c) { append(text, c); });
  return text;
}

std::string_view trim(std::string_view text) {
  const auto isPlain = [](char c) { return c > ' ' && c < 0x7f; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (isPlain(text.front()) && isPlain(text.back())) break;
    before = text.size();
    for (const auto space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded;
  bool spaceDue = false;
  forEachCharacter(text, [&](char32_t c) {
    if (isSpace(c)) {
      spaceDue = !folded.empty();
      return;
    }
    if (std::exchange(spaceDue, false)) folded += ' ';
    append(folded, c == 0x2212 || (c >= 0x2010 && c <= 0x2014) ? U'-' : withoutCase(c));
  });
  return folded;
}

std::string printable(std::string_view text) {
  std::string shown;
  forEachCharacter(text, [&](char32_t c) {
    append(shown, c < ' ' || (c >= 0x7f && c < 0xa0) || c == 0xfffe || c == 0xffff ? U' ' : c);
  });
  return shown;
}

std::size_t displayWidth(std::string_view text) {
  std::size_t width = 0;
  forEachCharacter(text,
                   [&](char32_t c) { width += c < 0x80 ? 1 : utf8proc_charwidth(static_cast<utf8proc_int32_t>(c)); });
  return width;
}

std::vector<std::string> closest(std::string_view wanted, std::span<const std::string> candidates) {
  constexpr std::size_t longestName = 256;
  const auto key = fold(wanted.substr(0, longestName));
  std::vector<std::pair<std::size_t, std::string_view>> ranked;
  for (const auto& candidate : candidates) {
    const auto other = fold(candidate);
    const auto allowed = std::max<std::size_t>(1, key.size() / 3);
    if (const auto edits = distance(key, other); edits <= allowed) {
      ranked.emplace_back(edits, candidate);
    } else if (key.size() >= 3 && other.find(key) != std::string::npos) {
      ranked.emplace_back(allowed + 1, candidate);
    }
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<std::string> best;
  for (const auto& [edits, name] : ranked) {
    if (best.size() == 4 || edits > ranked.front().first) break;
    if (std::ranges::find(best, name) == best.end()) best.emplace_back(name);
  }
  return best;
}

std::string quotedList(std::span<const std::string> items, std::size_t most) {
  std::string list;
  const auto shown = std::min(items.size(), most);
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) list += i + 1 == items.size() ? " or " : ", ";
    list += fmt::format("\"{}\"", items[i]);
  }
  if (shown < items.size()) list += fmt::format(" or {} more", items.size() - shown);
  return list;
}

}  // namespace trimpot
