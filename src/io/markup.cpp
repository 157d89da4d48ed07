#include "io/markup.h"

#include <fmt/core.h>

#include "base/text.h"

namespace trimpot {

std::string escapeXml(std::string_view text) {
  const auto clean = printable(text);
  std::string escaped;
  for (std::string_view rest = clean; !rest.empty();) {
    const bool isForbidden = rest.starts_with("\xef\xbf\xbe") || rest.starts_with("\xef\xbf\xbf");
    if (std::string_view("&<>\"'").find(rest.front()) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(rest.front()));
    } else {
      escaped += isForbidden ? ' ' : rest.front();
    }
    rest.remove_prefix(isForbidden ? 3 : 1);
  }
  return escaped;
}

}  // namespace trimpot
