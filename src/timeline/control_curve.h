#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/curve.h"

namespace trimpot {

/// A mixer's value at every sample. Unlike a `Curve`, which plugins get as straight lines, each shape is exact. [audio]
class ControlCurve {
 public:
  explicit ControlCurve(double constant = 0) : start_(constant) {}
  /// `points` are in order of time. Those shaped `even` lie on a line, and those shaped `exp` have equal ratios. The
  /// rules are a lane's: `start` holds until the first point, which is a jump.
  ControlCurve(double start, std::vector<Breakpoint> points) : start_(start), points_(std::move(points)) {}

  std::span<const Breakpoint> points() const { return points_; }
  /// The value, if it is the same throughout those frames.
  std::optional<double> constantIn(Frames start, Frames frames) const;
  void fill(Frames start, std::span<float> values) const;

 private:
  std::size_t firstAfter(Frames time) const;
  double at(Frames time, std::size_t next) const;

  double start_;
  std::vector<Breakpoint> points_;
};

}  // namespace trimpot
