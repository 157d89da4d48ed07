// Which speakers the channels of FLAC, Ogg Vorbis and Opus are for.
#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

namespace trimpot {

/// The mask that these formats imply for a number of channels; 0 for mono, stereo and more than eight.
inline std::uint32_t impliedMask(int channels) {
  constexpr std::array<std::uint32_t, 9> masks{0, 0, 0, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f};
  return channels < 0 || channels > 8 ? 0 : masks.at(static_cast<std::size_t>(channels));
}

/// Whether a player that knows only the number of channels finds the speakers of `mask`. The formats do not tell side
/// from back speakers in 5.0 and 5.1.
inline bool isImpliedMask(std::uint32_t mask, int channels) {
  return mask == 0 || mask == impliedMask(channels) || mask == 0x3 || mask == 0x4 || mask == 0x607 || mask == 0x60f;
}

/// For each channel in Vorbis's order, which Opus shares, its place in WAV's order.
inline std::vector<std::size_t> vorbisOrder(int channels) {
  if (channels == 3) return {0, 2, 1};
  if (channels == 5) return {0, 2, 1, 3, 4};
  if (channels == 6) return {0, 2, 1, 4, 5, 3};
  if (channels == 7) return {0, 2, 1, 5, 6, 4, 3};
  if (channels == 8) return {0, 2, 1, 6, 7, 4, 5, 3};
  std::vector<std::size_t> same(static_cast<std::size_t>(channels));
  std::iota(same.begin(), same.end(), 0);
  return same;
}

}  // namespace trimpot
