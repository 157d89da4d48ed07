#pragma once

#include <vector>

namespace trimpot::analysis {

/// Audio in memory.
struct Sound {
  int rate = 0;
  std::vector<std::vector<float>> channels;  ///< All of one length.

  std::size_t frames() const { return channels.empty() ? 0 : channels.front().size(); }
};

}  // namespace trimpot::analysis
