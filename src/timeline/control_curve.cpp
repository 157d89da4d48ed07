#include "timeline/control_curve.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trimpot {

std::size_t ControlCurve::firstAfter(Frames time) const {
  return std::ranges::upper_bound(points_, time, {}, &Breakpoint::time) - points_.begin();
}

double ControlCurve::at(Frames time, std::size_t next) const {
  if (next == 0) return start_;
  const Breakpoint& from = points_[next - 1];
  if (next == points_.size() || points_[next].shape == Shape::step) return from.value;
  const Breakpoint& to = points_[next];
  const double part = static_cast<double>(time - from.time) / static_cast<double>(to.time - from.time);
  if (to.shape == Shape::exp && to.value != from.value) return from.value * std::pow(to.value / from.value, part);
  const double way = to.shape == Shape::smooth ? (1 - std::cos(std::numbers::pi * part)) / 2 : part;
  return from.value + (to.value - from.value) * way;
}

std::optional<double> ControlCurve::constantIn(Frames start, Frames frames) const {
  const std::size_t next = firstAfter(start);
  if (next == points_.size()) return at(start, next);
  const Breakpoint& to = points_[next];
  const bool holds = next == 0 || to.shape == Shape::step || to.value == points_[next - 1].value;
  return holds && to.time >= start + frames ? std::optional(at(start, next)) : std::nullopt;
}

void ControlCurve::fill(Frames start, std::span<float> values) const {
  std::size_t next = firstAfter(start);
  for (float& value : values) {
    while (next < points_.size() && points_[next].time <= start) ++next;
    value = static_cast<float>(at(start++, next));
  }
}

}  // namespace trimpot
