#pragma once

#include <climits>

#include "formats/lv2/features.h"

namespace trimpot::lv2 {

/// The blocks that a plugin can take.
struct BlockNeeds {
  bool isFixed = false, isPowerOfTwo = false;
  int least = 1, most = INT_MAX;

  /// How it runs when the host's blocks are at most this long.
  Conditions conditionsFor(int rate, int maxFrames) const;
};

BlockNeeds blockNeedsOf(const World& world, const LilvPlugin* plugin);

}  // namespace trimpot::lv2
