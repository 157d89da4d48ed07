#pragma once

#include <array>
#include <vector>

#include "base/audio_stream.h"

namespace trimpot::analysis {

/// The highest level between samples, as ITU-R BS.1770 defines it. libebur128's filter is too short for a ceiling:
/// it reads bright sound up to a decibel lower than ffmpeg's meter does.
class TruePeakMeter final : public AudioSink {
 public:
  explicit TruePeakMeter(int channels);

  void write(std::span<const float* const> channels, std::size_t frames) override;
  /// As an amplitude, with silence before and after what was written.
  float peak() const;

 private:
  static constexpr std::size_t taps = 32, phases = 16, piece = 1024;
  /// What one piece needs of the one before: the filter's length, and a neighbour on each side.
  static constexpr std::size_t overlap = taps + 1;

  float peakIn(std::span<const float> samples, float known) const;

  std::array<std::array<float, phases>, taps> filter_{};
  std::vector<std::vector<float>> recent_;
  float peak_ = 0;
};

}  // namespace trimpot::analysis
