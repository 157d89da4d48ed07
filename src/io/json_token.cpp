#include "io/json_token.h"

#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {

std::string quoteJsonToken(std::string_view token) {
  constexpr std::string_view escape = "<U+000A>";
  std::string text;
  while (!token.empty()) {
    const bool isEscape = token.starts_with("<U+00") && token.find('>') == escape.size() - 1;
    const char next = isEscape ? ' ' : token.front();
    if (next != ' ' || !text.ends_with(' ')) text += next;
    token.remove_prefix(isEscape ? escape.size() : 1);
  }
  return quote(trim(validUtf8(text)));
}

}  // namespace trimpot
