#pragma once

namespace trimpot {

/// How a value arrives at a point of a lane.
enum class Shape {
  linear,  ///< Straight in knob travel, as in a DAW.
  step,    ///< Holds, then jumps.
  smooth,  ///< Half a cosine.
  even,    ///< Equal steps in the displayed unit.
  exp,     ///< Equal ratios in the displayed unit.
};

}  // namespace trimpot
