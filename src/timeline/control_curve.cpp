#include "timeline/control_curve.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trimpot {

std::size_t ControlCurve::firstAfter(Frames time) const {
  return std::ranges::upper_bound(points_, time, {}, &Breakpoint::time) - points_.begin();
}

double ControlCurve::between(Frames time, std::size_t next) const {
  if (next == 0) return start_;
  const Breakpoint& from = points_[next - 1];
  if (next == points_.size() || points_[next].shape == Shape::step) return from.value;
  const Breakpoint& to = points_[next];
  const double part = static_cast<double>(time - from.time) / static_cast<double>(to.time - from.time);
  if (to.shape == Shape::exp && to.value != from.value) return from.value * std::pow(to.value / from.value, part);
  const double way = to.shape == Shape::smooth ? (1 - std::cos(std::numbers::pi * part)) / 2 : part;
  return from.value + (to.value - from.value) * way;
}

std::optional<double> ControlCurve::writtenConstantIn(Frames start, Frames frames) const {
  const std::size_t next = firstAfter(start);
  if (next == points_.size()) return between(start, next);
  const Breakpoint& to = points_[next];
  const bool holds = next == 0 || to.shape == Shape::step || to.value == points_[next - 1].value;
  return holds && to.time >= start + frames ? std::optional(between(start, next)) : std::nullopt;
}

const ControlCurve::Ramp& ControlCurve::Live::rampAt(Frames time) const {
  std::size_t index = last;
  while (index > 0 && last - index + 1 < ramps.size() && ramps[index % ramps.size()].time > time) --index;
  return ramps[index % ramps.size()];
}

void ControlCurve::Live::noteRead(Frames end) {
  for (Frames known = read; known < end && !read.compare_exchange_weak(known, end);) continue;
}

void ControlCurve::makeLive(const Playhead& playhead) { live_ = std::make_shared<Live>(playhead); }

ControlCurve::Ramp ControlCurve::moveTo(std::optional<double> value, Frames length) {
  const Frames time = live_->read;
  const Ramp ramp{time, length, at(time), value ? *value : writtenAt(live_->playhead.positionAt(time + length)),
                  !value};
  if (live_->last == 0 || live_->rampAt(time).time < time) ++live_->last;
  return live_->ramps[live_->last % live_->ramps.size()] = ramp;
}

double ControlCurve::at(Frames time) const {
  if (!live_) return writtenAt(time);
  const Ramp& ramp = live_->rampAt(time);
  return ramp.returns && time >= ramp.time + ramp.length ? writtenAt(live_->playhead.positionAt(time)) : ramp.at(time);
}

std::optional<double> ControlCurve::constantIn(Frames start, Frames frames) const {
  if (!live_) return writtenConstantIn(start, frames);
  live_->noteRead(start + frames);
  const Ramp& ramp = live_->rampAt(start + frames - 1);
  if (start < ramp.time + ramp.length) return {};
  if (!ramp.returns || points_.empty()) return ramp.returns ? start_ : ramp.to;
  const Playhead::Stretch stretch = live_->playhead.at(start);
  if (stretch.end < start + frames) return {};
  return stretch.rolls ? writtenConstantIn(stretch.positionAt(start), frames) : writtenAt(stretch.from);
}

// A line, or a curve of equal ratios, is the same when it is cut. A smooth one is not, so it is traced.
void ControlCurve::addPlayed(const Playhead::Stretch& stretch, std::vector<Breakpoint>& points) const {
  constexpr Frames traceStep = 16;
  const Frames shift = stretch.start - stretch.from;
  const Frames end = stretch.end == Playhead::never ? stretch.end : stretch.end - shift;
  points.push_back({stretch.start, writtenAt(stretch.from), Shape::step});
  Frames reached = stretch.from;
  for (std::size_t next = firstAfter(reached); stretch.rolls && next < points_.size() && reached < end; ++next) {
    const Frames to = std::min(points_[next].time, end);
    Shape shape = next == 0 ? Shape::step : points_[next].shape;
    if (shape == Shape::smooth && (reached > points_[next - 1].time || to < points_[next].time)) {
      shape = Shape::linear;
      while ((reached += traceStep) < to) points.push_back({reached + shift, between(reached, next), shape});
    }
    points.push_back({to + shift, to < points_[next].time ? between(to, next) : points_[next].value, shape});
    reached = to;
  }
}

void ControlCurve::fill(Frames start, std::span<float> values) const {
  if (live_) {
    live_->noteRead(start + std::ssize(values));
    for (float& value : values) value = static_cast<float>(at(start++));
    return;
  }
  std::size_t next = firstAfter(start);
  for (float& value : values) {
    while (next < points_.size() && points_[next].time <= start) ++next;
    value = static_cast<float>(between(start++, next));
  }
}

}  // namespace trimpot
