#pragma once

#include <algorithm>
#include <span>

namespace trimpot {

/// Copies audio between widths: mono goes to both of a pair, anything goes to mono as its mean, and otherwise each
/// channel goes to its own number, with silence where there is none. [audio]
inline void mapChannels(std::span<const float* const> from, std::size_t fromStart, std::span<float* const> to,
                        std::size_t toStart, std::size_t frames) {
  for (std::size_t channel = 0; channel < to.size(); ++channel) {
    float* out = to[channel] + toStart;
    const std::size_t source = from.size() == 1 && channel == 1 ? 0 : channel;
    if (source < from.size()) {
      std::copy_n(from[source] + fromStart, frames, out);
    } else {
      std::fill_n(out, frames, 0.0F);
    }
  }
  if (to.size() != 1 || from.size() < 2) return;
  float* mono = to.front() + toStart;
  for (const float* other : from.subspan(1)) {
    for (std::size_t i = 0; i < frames; ++i) mono[i] += other[fromStart + i];
  }
  for (std::size_t i = 0; i < frames; ++i) mono[i] /= static_cast<float>(from.size());
}

}  // namespace trimpot
