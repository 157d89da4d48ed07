// Numbers and texts in bytes that may end anywhere. What lies past the end reads as nothing, or as 0.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace trimpot {

inline std::string_view slice(std::string_view bytes, std::uint64_t at, std::uint64_t count = UINT64_MAX) {
  return bytes.substr(std::min<std::uint64_t>(at, bytes.size()), count);
}

inline bool hasAt(std::string_view bytes, std::uint64_t at, std::string_view mark) {
  return slice(bytes, at).starts_with(mark);
}

inline unsigned byteField(std::string_view bytes, std::uint64_t at) {
  return at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 0;
}

inline std::uint64_t littleField(std::string_view bytes, std::uint64_t at, std::size_t size = 4) {
  std::uint64_t number = 0;
  while (size-- > 0) number = number << 8 | byteField(bytes, at + size);
  return number;
}

inline std::uint64_t bigField(std::string_view bytes, std::uint64_t at, std::size_t size = 4) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < size; ++i) number = number << 8 | byteField(bytes, at + i);
  return number;
}

inline std::string littleBytes(std::uint64_t number, std::size_t size = 4) {
  std::string bytes(size, 0);
  for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<char>(number >> 8 * i);
  return bytes;
}

inline std::string bigBytes(std::uint64_t number, std::size_t size = 4) {
  auto bytes = littleBytes(number, size);
  std::ranges::reverse(bytes);
  return bytes;
}

/// Does nothing unless all of `field` fits.
inline void setField(std::string& bytes, std::uint64_t at, std::string_view field) {
  if (at + field.size() <= bytes.size()) bytes.replace(at, field.size(), field);
}

inline std::string_view untilZero(std::string_view bytes) { return bytes.substr(0, bytes.find('\0')); }

inline bool isAllZero(std::string_view bytes) { return bytes.find_first_not_of('\0') == std::string_view::npos; }

inline bool isPlainText(std::string_view bytes) {
  return std::ranges::all_of(bytes,
                             [](char c) { return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t'; });
}

/// Whether the first four bytes could name a chunk of WAV or AIFF.
inline bool startsWithChunkId(std::string_view bytes) {
  return bytes.size() >= 4 && std::ranges::all_of(bytes.substr(0, 4), [](char c) { return c >= ' ' && c <= '~'; });
}

}  // namespace trimpot
