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

const char* adviceForJson(std::string_view token, int error) {
  constexpr int numberOverflow = 406;
  if (error == numberOverflow) return "The number is too large";
  if (token.starts_with('"') && token.find("<U+00") != std::string_view::npos)
    return "A string holds a line end or a tab. Close its quotes";
  if (token.find('\\') != std::string_view::npos) return "Write a backslash as \\\\, or use /";
  if (token.find('\xe2') != std::string_view::npos) return "Use straight quotes and a plain minus";
  return "Look for a missing or spare comma, quote or bracket";
}

}  // namespace trimpot
