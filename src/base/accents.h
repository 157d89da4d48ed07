#pragma once

#include <string>
#include <string_view>

namespace trimpot {

/// Valid UTF-8 in which each accent is joined to its letter, where Unicode has one character for the two (NFC).
std::string withAccentsJoined(std::string_view text);

/// The bare letter: "e" for "é". What is no letter stays, so that "≠" does not become "=".
char32_t withoutAccents(char32_t character);

}  // namespace trimpot
