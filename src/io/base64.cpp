#include "io/base64.h"

#include "io/audio/fields.h"

namespace trimpot {

std::string toBase64(std::string_view bytes) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const auto bits = bigField(bytes, at, 3);
    for (std::size_t i = 0; i < 4; ++i) text += at + i <= bytes.size() ? base64Digits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

std::string fromBase64(std::string_view text) {
  std::string bytes;
  std::size_t bits = 0, count = 0;
  for (const char c : text) {
    const auto digit = base64Digits.find(c);
    if (digit == std::string_view::npos) continue;
    bits = bits << 6 | digit;
    count += 6;
    if (count < 8) continue;
    count -= 8;
    bytes += static_cast<char>(bits >> count);
  }
  return bytes;
}

}  // namespace trimpot
