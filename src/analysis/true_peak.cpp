#include "analysis/true_peak.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/samples.h"

namespace trimpot::analysis {

TruePeakMeter::TruePeakMeter(int channels) : recent_(channels, std::vector<float>(overlap)) {
  constexpr double kaiser = 9, half = taps / 2.0;
  const double atCentre = std::cyl_bessel_i(0, kaiser);
  for (std::size_t tap = 0; tap < taps; ++tap) {
    for (std::size_t phase = 0; phase < phases; ++phase) {
      const double distance = half - 1 + static_cast<double>(phase) / phases - static_cast<double>(tap);
      const double angle = std::numbers::pi * distance;
      const double window =
          std::cyl_bessel_i(0, kaiser * std::sqrt(1 - distance * distance / (half * half))) / atCentre;
      filter_[tap][phase] = static_cast<float>(distance == 0 ? 1 : window * std::sin(angle) / angle);
    }
  }
}

// Within a quarter of a sample of its peak, a signal is less than 3 dB lower. So the points halfway between samples
// show the few places where all phases must be tried.
float TruePeakMeter::peakIn(std::span<const float> samples, float known) const {
  constexpr float nearEnough = 0.7F;
  constexpr std::size_t lanes = 16;
  const std::size_t count = samples.size() - taps + 1;
  std::array<float, piece + overlap + lanes> padded{};
  std::array<float, piece + 2 + lanes> halves{};
  std::ranges::copy(samples, padded.begin());
  for (std::size_t first = 0; first < count; first += lanes) {
    std::array<float, lanes> sums{};
    for (std::size_t tap = 0; tap < taps / 2; ++tap) {
      const float *early = &padded[first + tap], *late = &padded[first + taps - 1 - tap];
      for (std::size_t i = 0; i < lanes; ++i) sums[i] += filter_[tap][phases / 2] * (early[i] + late[i]);
    }
    for (std::size_t i = 0; i < lanes; ++i) halves[first + i] = std::abs(sums[i]);
  }
  known = std::max(known, peakOf(samples));
  for (std::size_t i = 1; i + 1 < count; ++i) {
    const float level = std::max({std::abs(padded[i + taps / 2 - 1]), halves[i], std::abs(padded[i + taps / 2])});
    if (level <= nearEnough * known || level <= halves[i - 1] || level < halves[i + 1]) continue;
    std::array<float, phases> between{};
    for (std::size_t tap = 0; tap < taps; ++tap) {
      for (std::size_t phase = 0; phase < phases; ++phase) between[phase] += filter_[tap][phase] * padded[i + tap];
    }
    for (const float value : between) known = std::max(known, std::abs(value));
  }
  return known;
}

void TruePeakMeter::write(std::span<const float* const> channels, std::size_t frames) {
  for (std::size_t first = 0; first < frames; first += piece) {
    for (std::size_t c = 0; c < channels.size(); ++c) {
      auto& recent = recent_[c];
      recent.insert(recent.end(), channels[c] + first, channels[c] + std::min(first + piece, frames));
      peak_ = peakIn(recent, peak_);
      recent.erase(recent.begin(), recent.end() - overlap);
    }
  }
}

float TruePeakMeter::peak() const {
  float most = peak_;
  for (auto recent : recent_) {
    recent.resize(2 * overlap);
    most = peakIn(recent, most);
  }
  return most;
}

}  // namespace trimpot::analysis
