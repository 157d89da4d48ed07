#pragma once

#include "base/diagnostic.h"
#include "timeline/project_inputs.h"

namespace trimpot {

/// The part of a render that is wanted, in seconds.
struct Range {
  double from = 0;
  std::optional<double> to;
};

/// Throws `InputError` for one that is empty, or that the inputs and the tail cannot reach.
Range rangeOf(const ProjectInputs& inputs);

/// Throws `InputError` if a loop is to `end` before its `input` does.
void checkLoopEnd(const Project& project, Frames end, Frames input);

/// As `rangeOf`, once the render has ended, after `played` frames. An automatic tail that ends early gets a warning.
void checkReached(const Project& project, const Range& range, Frames played, const Warn& warn);

}  // namespace trimpot
