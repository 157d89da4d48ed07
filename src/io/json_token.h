#pragma once

#include <string>
#include <string_view>

namespace trimpot {

/// The text at which the JSON parser stopped, in quotes for a message. The parser spells a line end as "<U+000A>".
std::string quoteJsonToken(std::string_view token);

}  // namespace trimpot
