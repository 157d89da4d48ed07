#pragma once

#include "match/problem.h"

namespace trimpot::matching {

/// A linear model of the residual around a point: its Jacobian in the knobs.
class Slopes {
 public:
  /// One take for each knob, `reach` away to one side, and another at `wideReach` for a knob that does nothing so
  /// near, since some move in steps that they do not declare.
  Slopes(const Problem& problem, const Trial& at, double reach, double wideReach, Random& random);

  /// Broyden's update: makes the model true for the way between two trials.
  void learn(const Trial& from, const Trial& to);
  /// For each radius, the point within it where the model is least: a step of Levenberg and Marquardt.
  Matrix stepsFrom(const Trial& from, std::span<const double> radii) const;
  /// The cost that would be left of a trial once the other knobs had made up for what they can.
  Vector promiseOf(std::span<const Trial> trials, std::span<const std::size_t> moved, double radius) const;
  /// The sum of squares of what a move of this coordinate has changed, and its slope does not account for.
  double surpriseOf(const Trial& from, const Trial& to, std::size_t moved) const;
  /// For each coordinate, the cost of moving it by `distance` while the other knobs make up for it. 0 for a list.
  Vector stiffness(double distance) const;

 private:
  Matrix gramOf(std::span<const std::size_t> knobs) const;

  const Problem* problem_;
  std::vector<std::size_t> knobs_;
  Matrix columns_;  // One for each of `knobs_`, as are the rows and columns of `gram_`.
  Matrix gram_;
};

}  // namespace trimpot::matching
