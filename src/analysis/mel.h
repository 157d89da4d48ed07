#pragma once

#include "analysis/sound.h"

namespace trimpot::analysis {

/// The power in 64 mel bands from 20 Hz to 20 kHz, or to half the rate, in windows of about 43 ms that overlap by half.
struct MelSpectrogram {
  static constexpr std::size_t bands = 64;

  MelSpectrogram(const std::vector<float>& samples, int rate);
  static double centreOf(std::size_t band, int rate);
  std::size_t frames() const { return power.size() / bands; }

  std::vector<double> power;  ///< Frame after frame.
  double hopSeconds = 0;
};

}  // namespace trimpot::analysis
