#include "analysis/levels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "analysis/spectrum.h"

namespace trimpot::analysis {
namespace {

struct TileSize {
  std::size_t parts;  // Of the whole length.
  double bandsAnOctave;
};
constexpr std::array<TileSize, 8> tileSizes{{{1, 12}, {1, 1}, {4, 2}, {16, 1}, {1, 0}, {4, 0}, {16, 0}, {64, 0}}};

// Adds spectra up in the tiles of one size.
class Tiler {
 public:
  Tiler(TileSize size, std::size_t bins, std::size_t spectra)
      : parts_(std::min(size.parts, spectra)), spectra_(spectra), bandOfBin_(bins) {
    // A window spreads a tone over this many bins, so no band is narrower.
    constexpr std::size_t narrowest = 4;
    for (std::size_t bin = 1, first = 0; bin < bins; ++bin) {
      const bool isWideEnough =
          size.bandsAnOctave * std::log2(static_cast<double>(bin) / std::max<double>(first, 1)) >= 1;
      if (isWideEnough && bin >= first + narrowest && bin + narrowest <= bins) first = bin;
      bandOfBin_[bin] = bandOfBin_[bin - 1] + (first == bin ? 1 : 0);
    }
    sums_.resize(parts_ * bands());
  }

  void add(std::size_t index, std::span<const double> power) {
    const auto tiles = std::span(sums_).subspan(index * parts_ / spectra_ * bands());
    for (std::size_t bin = 0; bin < power.size(); ++bin) tiles[bandOfBin_[bin]] += power[bin];
  }

  void moveInto(Tiling& tiling) {
    for (double& sum : sums_) {
      tiling.push_back(
          static_cast<float>(std::sqrt(sum * static_cast<double>(parts_) / static_cast<double>(spectra_))));
      sum = 0;
    }
  }

 private:
  std::size_t bands() const { return bandOfBin_.back() + 1; }

  std::size_t parts_, spectra_;
  std::vector<std::size_t> bandOfBin_;
  std::vector<double> sums_;
};

}  // namespace

std::vector<Tiling> levelsOf(const Sound& sound) {
  Spectrum spectrum(std::bit_ceil(static_cast<std::size_t>(std::max(sound.rate / 32, 16))));
  const std::size_t hop = spectrum.size() / 2, spectra = sound.frames() / hop + 1;
  std::vector<Tiler> tilers;
  tilers.reserve(tileSizes.size());
  for (const TileSize size : tileSizes) tilers.emplace_back(size, hop + 1, spectra);

  std::vector<Tiling> tilings(tilers.size());
  for (const auto& channel : sound.channels) {
    for (std::size_t index = 0; index < spectra; ++index) {
      const auto power = spectrum.powerAround(channel, index * hop);
      for (Tiler& tiler : tilers) tiler.add(index, power);
    }
    for (std::size_t i = 0; i < tilers.size(); ++i) tilers[i].moveInto(tilings[i]);
  }
  return tilings;
}

}  // namespace trimpot::analysis
