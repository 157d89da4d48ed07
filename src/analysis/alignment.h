#pragma once

#include <span>

#include "base/units.h"

namespace trimpot::analysis {

/// Where one sound is found again in another.
struct Alignment {
  Frames offset = 0;    ///< How much later it comes in the second.
  double likeness = 0;  ///< Of the parts that then overlap: 1 if only their levels differ, and -1 if one is inverted.
};
Alignment align(std::span<const float> first, std::span<const float> second);

}  // namespace trimpot::analysis
