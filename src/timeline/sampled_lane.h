// The points of a lane that was given as an array. `rate` is the render's.
#pragma once

#include "model/automation.h"
#include "model/curve.h"
#include "plugin/values.h"

namespace trimpot {

std::vector<Breakpoint> sampledValues(const Samples& samples, Values& values, int rate);
/// For modulation: offsets from `base`.
std::vector<Breakpoint> sampledOffsets(const Samples& samples, Values& values, int rate, const Curve& base);

}  // namespace trimpot
