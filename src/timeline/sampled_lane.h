// The points of a lane that was given as an array. NaN is no point. `unit` is the one in the lane's name, if any, and
// `rate` is the render's.
#pragma once

#include "model/automation.h"
#include "model/curve.h"
#include "plugin/values.h"

namespace trimpot {

/// The time of its first number, in seconds; nothing if it has none.
std::optional<double> startOf(const Samples& samples);

std::vector<Breakpoint> sampledValues(const Samples& samples, std::string_view unit, Values& values, int rate);
/// For modulation: offsets from `base`.
std::vector<Breakpoint> sampledOffsets(const Samples& samples, std::string_view unit, Values& values, int rate,
                                       const Curve& base);

}  // namespace trimpot
