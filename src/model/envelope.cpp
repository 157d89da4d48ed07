#include "model/envelope.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace trimpot {

Frames Envelope::roomInBin() {
  constexpr std::size_t mostBins = 4096;
  constexpr float huge = std::numeric_limits<float>::max();
  if (length_ % framesPerBin_ == 0) {
    if (bins_.size() == mostBins) {
      for (std::size_t i = 0; i < mostBins / 2; ++i) {
        const Bin a = bins_[2 * i], b = bins_[2 * i + 1];
        bins_[i] = {std::min(a.low, b.low), std::max(a.high, b.high)};
      }
      bins_.resize(mostBins / 2);
      framesPerBin_ *= 2;
    }
    bins_.push_back({huge, -huge});
  }
  return framesPerBin_ - length_ % framesPerBin_;
}

void Envelope::widen(float value) {
  if (!std::isfinite(value)) value = 0;
  bins_.back() = {std::min(bins_.back().low, value), std::max(bins_.back().high, value)};
}

void Envelope::add(std::span<const float* const> channels, std::size_t frames) {
  for (std::size_t done = 0; done < frames;) {
    const auto count = std::min(frames - done, static_cast<std::size_t>(roomInBin()));
    if (channels.empty()) widen(0);
    for (const float* channel : channels) {
      for (const float sample : std::span(channel + done, count)) widen(sample);
    }
    done += count;
    length_ += static_cast<Frames>(count);
  }
}

void Envelope::addLine(double first, double last, Frames frames) {
  const double slope = frames > 1 ? (last - first) / static_cast<double>(frames - 1) : 0;
  for (Frames done = 0; done < frames;) {
    const auto count = std::min(frames - done, roomInBin());
    widen(static_cast<float>(first + slope * static_cast<double>(done)));
    widen(static_cast<float>(first + slope * static_cast<double>(done + count - 1)));
    done += count;
    length_ += count;
  }
}

}  // namespace trimpot
