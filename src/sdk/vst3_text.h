// VST3's fixed UTF-16 buffers to and from UTF-8.
#pragma once

#include <utf8.h>

#include <algorithm>
#include <span>
#include <string>
#include <string_view>

#include "sdk/vst3_object.h"

namespace trimpot::vst3 {

/// Of `char16_t`, or on Windows of `wchar_t`.
using WideText = std::basic_string<sb::char16>;
using WideView = std::basic_string_view<sb::char16>;

/// Stops at the buffer's end if there is no terminator; half a surrogate pair becomes U+FFFD.
inline std::string toUtf8(std::span<const sb::char16> buffer) {
  const auto rest = std::ranges::find_if(buffer, [](sb::char16 unit) { return unit == 0 || unit >= 0x80; });
  std::string text(buffer.begin(), rest);
  for (std::size_t i = text.size(); i < buffer.size() && buffer[i] != 0; ++i) {
    std::uint32_t character = buffer[i];
    if ((character & 0xfc00) == 0xd800 && i + 1 < buffer.size() && (buffer[i + 1] & 0xfc00) == 0xdc00) {
      character = 0x10000 + ((character & 0x3ff) << 10) + (buffer[++i] & 0x3ff);
    } else if ((character & 0xf800) == 0xd800) {
      character = 0xfffd;
    }
    utf8::unchecked::append(character, std::back_inserter(text));
  }
  return text;
}

/// Cuts the text to fit, and always terminates it.
inline void toUtf16(std::string_view text, std::span<sb::char16> buffer) {
  WideText wide;
  utf8::unchecked::utf8to16(text.begin(), utf8::find_invalid(text.begin(), text.end()), std::back_inserter(wide));
  auto length = std::min(wide.size(), buffer.size() - 1);
  if (length > 0 && (wide[length - 1] & 0xfc00) == 0xd800) --length;
  std::copy_n(wide.begin(), length, buffer.begin());
  buffer[length] = 0;
}

}  // namespace trimpot::vst3
