#pragma once

#include <span>
#include <string>

namespace trimpot::surface {

/// The longest of `titles` that is at most `width` columns wide. If none is, the shortest is abbreviated.
std::string fitTitle(std::span<const std::string> titles, std::size_t width);

/// A value's text in `width` columns. It gives up spaces, then decimals, then its unit, and never a whole digit.
std::string fitValue(std::string text, std::size_t width);

/// For displays that have only ASCII: accents are dropped, and what has no likeness becomes a question mark.
std::string toAscii(std::string_view text);

}  // namespace trimpot::surface
