#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "base/units.h"

namespace trimpot {

enum class SampleFormat { int8, int16, int24, int32, float32, float64 };

struct AudioFormat {
  int channels = 0;
  int rate = 0;
  SampleFormat samples = SampleFormat::float32;
  std::uint32_t mask = 0;  ///< The speakers, as WAV's channel mask names them; 0 if they are not known.
};

/// Audio that is read in order, a pointer a channel.
class AudioSource {
 public:
  virtual ~AudioSource() = default;
  virtual AudioFormat format() const = 0;
  /// What the source expects to give in all, if it knows. Only `read` tells for sure.
  virtual std::optional<Frames> length() const = 0;
  /// Gives the number of frames read, which is less than `frames` only at the end.
  virtual std::size_t read(std::span<float* const> channels, std::size_t frames) = 0;
};

/// Audio that is written in order, a pointer a channel.
class AudioSink {
 public:
  virtual ~AudioSink() = default;
  virtual void write(std::span<const float* const> channels, std::size_t frames) = 0;
};

}  // namespace trimpot
