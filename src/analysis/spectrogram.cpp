#include "analysis/spectrogram.h"

#include <algorithm>
#include <cmath>

#include "analysis/spectrum.h"

namespace trimpot::analysis {

Spectrogram spectrogramOf(const Sound& sound) {
  constexpr std::size_t bands = 13;
  constexpr double lowest = 100, binWidth = 12.5;
  Spectrum spectrum(2 * static_cast<std::size_t>(std::lround(sound.rate / binWidth / 2)));
  const std::size_t hop = spectrum.size() / 2, times = sound.frames() / hop;
  Spectrogram tiles(times * bands);
  for (const auto& channel : sound.channels) {
    for (std::size_t time = 0; time < times; ++time) {
      const auto power = spectrum.powerAround(channel, time * hop);
      // The bands overlap, so that a tone does not jump from one to the next.
      for (std::size_t bin = 1; bin < power.size(); ++bin) {
        const double place = std::max(0.0, 2 * std::log2(static_cast<double>(bin) * binWidth / lowest));
        const auto below = static_cast<std::size_t>(place);
        if (below >= bands) break;
        const double share = place - std::floor(place);
        tiles[time * bands + below] += power[bin] * (1 - share);
        if (below + 1 < bands) tiles[time * bands + below + 1] += power[bin] * share;
      }
    }
  }
  return tiles;
}

double distanceBetween(const Spectrogram& a, const Spectrogram& b) {
  if (a.empty() || b.empty()) return 0;
  const double floor = std::max({1e-4 * std::ranges::max(a), 1e-4 * std::ranges::max(b), 1e-12});
  double sum = 0, count = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (a[i] <= floor && b[i] <= floor) continue;
    sum += std::abs(10 * std::log10(std::max(a[i], floor) / std::max(b[i], floor)));
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

}  // namespace trimpot::analysis
