#include "surface/titles.h"

#include <utf8.h>

#include <algorithm>
#include <vector>

#include "base/accents.h"
#include "base/text.h"

namespace trimpot::surface {
namespace {

bool isDigit(char32_t c) { return c >= '0' && c <= '9'; }
bool isLower(char32_t c) { return c >= 'a' && c <= 'z'; }

std::vector<std::u32string> wordsOf(const std::string& title) {
  std::vector<std::u32string> words(1);
  for (const char32_t c : utf8::utf8to32(validUtf8(title))) {
    const bool isGap = std::u32string_view(U" _()[]:").find(c) != std::u32string_view::npos;
    auto& word = words.back();
    if (!word.empty() && (isGap || isDigit(c) != isDigit(word.back()))) words.emplace_back();
    if (!isGap) words.back() += words.back().empty() && isLower(c) ? c - 'a' + 'A' : c;
  }
  std::erase(words, U"");
  return words;
}

// Words lose their ends, the longest first, and numbers stay: they are what tells "Band 1 Gain" from "Band 2 Gain".
std::string abbreviated(const std::string& title, std::size_t width) {
  constexpr std::size_t mostBytes = 256;
  auto words = wordsOf(title.substr(0, mostBytes));
  for (;;) {
    std::string text;
    for (const auto& word : words) text += utf8::utf32to8(word);
    if (displayWidth(text) <= width) return text;
    const auto spare = [](const std::u32string& word) { return isDigit(word[0]) ? 0 : word.size(); };
    const auto longest = std::ranges::max_element(words, {}, spare);
    longest->pop_back();
    if (longest->empty()) words.erase(longest);
  }
}

}  // namespace

std::string fitTitle(std::span<const std::string> titles, std::size_t width) {
  if (titles.empty()) return {};
  const std::string *best = nullptr, *shortest = titles.data();
  for (const auto& title : titles) {
    const auto own = displayWidth(title);
    if (own <= width && (!best || own > displayWidth(*best))) best = &title;
    if (own < displayWidth(*shortest)) shortest = &title;
  }
  return best ? *best : abbreviated(*shortest, width);
}

std::string fitValue(std::string text, std::size_t width) {
  const auto fits = [&] { return displayWidth(text) <= width; };
  const auto start = text.find_first_not_of("+-");
  if (fits()) return text;
  if (start == std::string::npos || !isDigit(text[start])) return abbreviated(text, width);
  std::erase(text, ' ');
  const auto point = std::min(text.find_first_not_of("0123456789", start), text.size());
  if (point < text.size() && (text[point] == '.' || text[point] == ',')) {
    auto end = std::min(text.find_first_not_of("0123456789", point + 1), text.size());
    while (!fits() && end > point) text.erase(--end, 1);
    if (end == point + 1) text.erase(point, 1);
  }
  if (fits()) return text;
  if (point > width) return std::string(width, '#');
  const bool isKilo = text[point] == 'k' && point < width;
  return text.substr(0, point + (isKilo ? 1 : 0));
}

std::string toAscii(std::string_view text) {
  constexpr std::u32string_view others = U"\u00a0\u2009\u202f−–—µμ°♯♭‘’“”ÆÐ×ØÞßæð÷øþ";
  constexpr std::string_view likenesses = "   ---uuo#b''\"\"ADxOPsad/op";
  std::string ascii;
  for (const char32_t written : utf8::utf8to32(withAccentsJoined(text))) {
    const char32_t c = withoutAccents(written);
    if (c == U'∞') {
      ascii += "inf";
    } else if (c < 0xa0) {
      ascii += c < ' ' || c > '~' ? ' ' : static_cast<char>(c);
    } else {
      ascii += others.find(c) < others.size() ? likenesses[others.find(c)] : '?';
    }
  }
  return ascii;
}

}  // namespace trimpot::surface
