#include "plugin/processor.h"

#include <algorithm>
#include <memory>

namespace trimpot {

BusBuffers::BusBuffers(std::span<const Bus> buses, int maxFrames) : starts_{0} {
  // Aligned and padded for plugins whose vector code assumes it.
  constexpr std::size_t alignment = 64, padding = alignment / sizeof(float);
  const std::size_t stride = (static_cast<std::size_t>(maxFrames) / padding + 2) * padding;
  for (const auto& bus : buses) starts_.push_back(starts_.back() + static_cast<std::size_t>(bus.channels));

  // A spare channel at the end serves plugins that take a mono bus for stereo.
  const std::size_t count = starts_.back() + 1;
  samples_.resize(count * stride + 2 * padding);
  void* first = samples_.data() + padding;
  std::size_t space = (samples_.size() - padding) * sizeof(float);
  std::align(alignment, count * stride * sizeof(float), first, space);
  for (std::size_t i = 0; i < count; ++i) channels_.push_back(static_cast<float*>(first) + i * stride);
}

void BusBuffers::clear(int bus, int frames) {
  for (float* channel : (*this)[bus]) std::fill_n(channel, frames, 0.0F);
}

void BusBuffers::clear(int frames) {
  for (float* channel : std::span(channels_).first(starts_.back())) std::fill_n(channel, frames, 0.0F);
}

}  // namespace trimpot
