#pragma once

#include <bit>
#include <cstring>
#include <string>
#include <string_view>

namespace trimpot {

static_assert(std::endian::native == std::endian::little, "numbers are copied to and from files as they are");

/// The little-endian number at `offset`, which the caller has checked to lie within `bytes`.
template <class Number>
Number littleAt(std::string_view bytes, std::size_t offset) {
  Number number{};
  std::memcpy(&number, bytes.data() + offset, sizeof number);
  return number;
}

template <class Number>
void appendLittle(std::string& bytes, std::type_identity_t<Number> number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

}  // namespace trimpot
