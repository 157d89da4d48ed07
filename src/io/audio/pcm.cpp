#include "io/audio/pcm.h"

#include <cstring>
#include <type_traits>

namespace trimpot {
namespace {

template <class Number>
Number load(const char* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

template <SampleFormat format>
void convert(const char* bytes, float& sample) {
  using enum SampleFormat;
  if constexpr (format == int8) sample = (load<std::uint8_t>(bytes) - 128) * 0x1p-7F;
  if constexpr (format == int16) sample = load<std::int16_t>(bytes) * 0x1p-15F;
  if constexpr (format == int24)
    sample = (load<std::uint16_t>(bytes) + load<std::int8_t>(bytes + 2) * 65536) * 0x1p-23F;
  if constexpr (format == int32) sample = load<std::int32_t>(bytes) * 0x1p-31F;
  if constexpr (format == float32) sample = load<float>(bytes);
  if constexpr (format == float64) sample = static_cast<float>(load<double>(bytes));
}

template <SampleFormat format>
void convert(char* bytes, const float& sample) {
  if constexpr (isFloat(format)) {
    const std::conditional_t<format == SampleFormat::float32, float, double> number = sample;
    std::memcpy(bytes, &number, sizeof number);
  } else {
    const std::int32_t number = quantize(sample, 8 * bytesOf(format)) + (format == SampleFormat::int8 ? 128 : 0);
    std::memcpy(bytes, &number, bytesOf(format));
  }
}

// Which side is const decides the direction.
template <SampleFormat format, class Byte, class Sample>
void convertAll(Byte* bytes, std::span<Sample* const> channels, std::size_t first, std::size_t frames) {
  constexpr auto size = bytesOf(format);
  if (channels.size() == 2) {
    Sample *left = channels[0] + first, *right = channels[1] + first;
    for (std::size_t i = 0; i < frames; ++i, bytes += 2 * size) {
      convert<format>(bytes, left[i]);
      convert<format>(bytes + size, right[i]);
    }
    return;
  }
  const auto stride = channels.size() * size;
  for (Sample* channel : channels) {
    for (std::size_t i = 0; i < frames; ++i) convert<format>(bytes + i * stride, channel[first + i]);
    bytes += size;
  }
}

template <class... Args>
void dispatch(SampleFormat format, Args... args) {
  using enum SampleFormat;
  switch (format) {
    case int8:
      return convertAll<int8>(args...);
    case int16:
      return convertAll<int16>(args...);
    case int24:
      return convertAll<int24>(args...);
    case int32:
      return convertAll<int32>(args...);
    case float32:
      return convertAll<float32>(args...);
    case float64:
      return convertAll<float64>(args...);
  }
}

}  // namespace

void decodePcm(SampleFormat format, const char* bytes, std::span<float* const> channels, std::size_t first,
               std::size_t frames) {
  dispatch(format, bytes, channels, first, frames);
}

void encodePcm(SampleFormat format, char* bytes, std::span<const float* const> channels, std::size_t first,
               std::size_t frames) {
  dispatch(format, bytes, channels, first, frames);
}

}  // namespace trimpot
