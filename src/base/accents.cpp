#include "base/accents.h"

#include <utf8proc.h>

#include <array>
#include <cstdlib>
#include <memory>
#include <new>

#include "base/text.h"

namespace trimpot {

std::string withAccentsJoined(std::string_view text) {
  const std::string valid = validUtf8(text);
  utf8proc_uint8_t* made = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(valid.data()), std::ssize(valid), &made, UTF8PROC_COMPOSE);
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> joined(made, std::free);
  if (size < 0) throw std::bad_alloc();  // Valid UTF-8 can fail in no other way.
  return {reinterpret_cast<const char*>(joined.get()), static_cast<std::size_t>(size)};
}

char32_t withoutAccents(char32_t character) {
  const auto whole = static_cast<utf8proc_int32_t>(character);
  const auto category = utf8proc_category(whole);
  if (category != UTF8PROC_CATEGORY_LU && category != UTF8PROC_CATEGORY_LL) return character;
  std::array<utf8proc_int32_t, 4> parts{};  // The letter comes first.
  return utf8proc_decompose_char(whole, parts.data(), parts.size(), UTF8PROC_DECOMPOSE, nullptr) > 0 ? parts[0] : whole;
}

}  // namespace trimpot
