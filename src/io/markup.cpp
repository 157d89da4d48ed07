#include "io/markup.h"

#include <fmt/core.h>

#include "base/text.h"

namespace trimpot {

std::string escapeXml(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += c;
    }
  }
  return escaped;
}

}  // namespace trimpot
