#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trimpot {

/// Valid UTF-8 from bytes that may be anything; what is not UTF-8 is read as Latin-1, as older plugins write it.
std::string validUtf8(std::string_view bytes);

/// Without white space at either end, no-break and thin spaces included.
std::string_view trim(std::string_view text);

/// The form in which texts are compared: trimmed, lower case, one kind of space and one kind of minus.
std::string fold(std::string_view text);

/// Safe to show on a terminal: control characters become spaces.
std::string printable(std::string_view text);

/// How many columns a text takes on a terminal.
std::size_t displayWidth(std::string_view text);

/// The few candidates that `wanted` may be a slip for, best first.
std::vector<std::string> closest(std::string_view wanted, std::span<const std::string> candidates);

/// `"a", "b" or "c"`; a long list ends in how many more there are.
std::string quotedList(std::span<const std::string> items, std::size_t most = 12);

}  // namespace trimpot
