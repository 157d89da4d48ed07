// What an optimiser sees of a match: points in a unit cube, and what each costs.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "match/linear.h"

namespace trimpot::matching {

struct Trial {
  Vector point;
  Vector residual;         ///< Empty where only the cost is known.
  double cost = HUGE_VAL;  ///< The residual's sum of squares. It stays infinite for a take that failed.

  bool hasFailed() const { return !std::isfinite(cost); }
};

/// Thrown by `Problem::evaluate` in place of a take too many, and once there is nothing left to gain.
struct SearchOver {};

struct Problem {
  /// For each coordinate, how many values it has at even places from 0 to 1; 0 for a knob.
  std::vector<int> counts;
  /// Which coordinates have no order, or too few values for a slope.
  std::vector<bool> areLists;
  /// Side by side. The result does not depend on how many cores there are.
  std::function<std::vector<Trial>(const Matrix& points)> evaluate;

  std::size_t size() const { return counts.size(); }
  /// The nearest place that the coordinate can have.
  double snapped(std::size_t i, double place) const {
    place = std::fmin(std::fmax(place, 0), 1);
    return counts[i] == 0 ? place : counts[i] == 1 ? 0 : std::round(place * (counts[i] - 1)) / (counts[i] - 1);
  }
};

/// The standard's distributions differ from one library to the next, and a seed must not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : generator_(seed) {}

  double uniform() { return std::ldexp(static_cast<double>(generator_() >> 11), -53); }
  std::size_t below(std::size_t count) { return generator_() % count; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::mt19937_64 generator_;
};

}  // namespace trimpot::matching
