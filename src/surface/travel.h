#pragma once

#include "model/parameter.h"
#include "trimpot/page.h"

namespace trimpot::surface {

/// How a control's position, from 0 to 1, maps to its parameter's value: through the layer's curve, its inversion and
/// the parameter's steps. The layer must outlive it.
class Travel {
 public:
  Travel(const Layer& layer, const Parameter& parameter);

  Normalized valueAt(double position) const;
  /// The position that gives this value, or the nearest that the curve has.
  double positionOf(Normalized value) const;

  /// One less than the number of places at which the control stops; 0 if it moves freely.
  int detents() const;
  /// Whether it goes round without end.
  bool isEndless() const { return isEndless_; }
  /// Brings a position that has run past an end back into the travel.
  double confined(double position) const;

  /// Where a switch's push takes it: one step up (1) or down (-1).
  double stepFrom(double position, int direction, bool loops) const;

 private:
  const Layer& layer_;
  int steps_;
  bool isEndless_;
};

}  // namespace trimpot::surface
