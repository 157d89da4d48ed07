#pragma once

#include <algorithm>
#include <deque>
#include <span>
#include <vector>

namespace trimpot::check {

/// 64-bit copies of the buffers of one block.
class DoubleBuffers {
 public:
  explicit DoubleBuffers(std::size_t frames) : frames_(frames) {}

  double** copyOf(std::span<float* const> channels) {
    auto& starts = buses_.emplace_back();
    for (float* channel : channels)
      starts.push_back(copies_.emplace_back(channel, std::vector<double>(channel, channel + frames_)).second.data());
    return starts.data();
  }
  void copyBack() {
    for (const auto& [channel, copy] : copies_) std::ranges::copy(copy, channel);
  }

 private:
  std::size_t frames_;
  std::deque<std::vector<double*>> buses_;
  std::deque<std::pair<float*, std::vector<double>>> copies_;
};

}  // namespace trimpot::check
