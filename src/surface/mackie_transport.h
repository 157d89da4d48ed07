#pragma once

#include "surface/surface_model.h"

namespace trimpot::surface {

/// The part of a Mackie Control that has no strips: the transport, the jog wheel, the clock and the function keys.
/// [main]
class MackieTransport {
 public:
  using Lamps = std::array<int, 128>;
  /// The clock's digits, from the right.
  using Digits = std::array<int, 10>;

  explicit MackieTransport(SurfaceModel& model) : model_(model) {}

  /// False for a button that is not one of these. Throws `InputError` if the run refuses.
  bool press(int button);
  void jog(int ticks);
  void draw(Lamps& lamps, Digits& digits) const;

 private:
  void skip(double seconds);

  SurfaceModel& model_;
};

}  // namespace trimpot::surface
