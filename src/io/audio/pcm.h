#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "base/audio_stream.h"

namespace trimpot {

constexpr std::size_t bytesOf(SampleFormat format) {
  switch (format) {
    case SampleFormat::int8:
      return 1;
    case SampleFormat::int16:
      return 2;
    case SampleFormat::int24:
      return 3;
    case SampleFormat::float64:
      return 8;
    default:
      return 4;
  }
}

constexpr std::size_t frameBytesOf(AudioFormat format) {
  return bytesOf(format.samples) * static_cast<std::size_t>(format.channels);
}

constexpr bool isFloat(SampleFormat format) {
  return format == SampleFormat::float32 || format == SampleFormat::float64;
}

/// The nearest integer of `bits` bits, clipped; NaN is 0. It is the exact inverse of dividing by 2^(bits-1).
inline std::int32_t quantize(float sample, std::size_t bits) {
  const auto full = static_cast<double>(std::int64_t{1} << (bits - 1));
  double scaled = sample == sample ? sample * full : 0;  // NOLINT(misc-redundant-expression)
  scaled = scaled > -full ? scaled : -full;
  scaled = scaled < full - 1 ? scaled : full - 1;
  // Adding 1.5 * 2^52 leaves the rounded number in the low bits, with no call to the maths library.
  return static_cast<std::int32_t>(std::bit_cast<std::int64_t>(scaled + 0x1.8p52));
}

/// From interleaved samples as WAV stores them to `frames` frames of `channels`, starting at frame `first`.
void decodePcm(SampleFormat format, const char* bytes, std::span<float* const> channels, std::size_t first,
               std::size_t frames);

/// The other way.
void encodePcm(SampleFormat format, char* bytes, std::span<const float* const> channels, std::size_t first,
               std::size_t frames);

}  // namespace trimpot
