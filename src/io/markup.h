#pragma once

#include <string>
#include <string_view>

namespace trimpot {

/// Any bytes as text for an XML element or a quoted attribute. Characters that XML forbids become spaces.
std::string escapeXml(std::string_view text);

}  // namespace trimpot
