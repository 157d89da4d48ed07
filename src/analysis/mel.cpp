#include "analysis/mel.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "analysis/spectrum.h"

namespace trimpot::analysis {
namespace {

constexpr double melKnee = 700;
double melOf(double hz) { return std::log1p(hz / melKnee); }
std::pair<double, double> melRangeAt(int rate) { return {melOf(20), melOf(std::min(20000.0, rate / 2.0))}; }

}  // namespace

double MelSpectrogram::centreOf(std::size_t band, int rate) {
  const auto [low, high] = melRangeAt(rate);
  return melKnee * std::expm1(std::lerp(low, high, static_cast<double>(band + 1) / (bands + 1)));
}

MelSpectrogram::MelSpectrogram(const std::vector<float>& samples, int rate) {
  const std::size_t size = std::bit_ceil<std::size_t>(std::max(rate / 32, 64)), hop = size / 2;
  hopSeconds = static_cast<double>(hop) / rate;
  const auto [low, high] = melRangeAt(rate);
  // Each bin is shared between the two triangles whose peaks it lies between. The first and the last are no bands.
  std::vector<double> places;
  for (std::size_t bin = 0; bin <= size / 2; ++bin) {
    const double place = (melOf(static_cast<double>(bin * rate) / static_cast<double>(size)) - low) / (high - low);
    if (place < 1) places.push_back(std::max(place, 0.0) * (bands + 1));
  }
  Spectrum spectrum(size);
  for (std::size_t centre = 0; centre <= samples.size(); centre += hop) {
    std::array<double, bands + 2> sums{};
    const auto bins = spectrum.powerAround(samples, centre);
    for (std::size_t bin = 0; bin < places.size(); ++bin) {
      const auto below = static_cast<int>(places[bin]);
      const double upper = bins[bin] * (places[bin] - below);
      sums[below] += bins[bin] - upper;
      sums[below + 1] += upper;
    }
    power.insert(power.end(), sums.begin() + 1, sums.end() - 1);
  }
}

}  // namespace trimpot::analysis
