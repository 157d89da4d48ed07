#pragma once

#include <iterator>
#include <string>
#include <string_view>
#include <utility>

namespace trimpot {

/// The text at which the JSON parser stopped, in quotes for a message. The parser spells a line end as "<U+000A>".
std::string quoteJsonToken(std::string_view token);
/// The way out, from that text and the number of the parser's error.
const char* adviceForJson(std::string_view token, int error);

/// Counts the lines that the parser has passed, since it tells its handler no places.
struct LineCounter {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  std::string_view::iterator at;
  int* line;
  bool afterLineEnd = false;  // A line end belongs to the line that it ends.

  reference operator*() const { return *at; }
  LineCounter& operator++() {
    *line += std::exchange(afterLineEnd, *at == '\n') ? 1 : 0;
    ++at;
    return *this;
  }
  bool operator==(const LineCounter& other) const { return at == other.at; }
};

}  // namespace trimpot
