#include "model/curve.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace trimpot {
namespace {

double between(Curve::Vertex from, Curve::Vertex to, Frames time) {
  if (time == to.time) return to.value;
  return from.value +
         (to.value - from.value) * (static_cast<double>(time - from.time) / static_cast<double>(to.time - from.time));
}

Path pathOf(std::span<const Breakpoint> points, std::size_t index, double from, const PathFinder& displayedPath) {
  const double to = points[index].value;
  if (points[index].shape != Shape::smooth) return displayedPath(index, from);
  return [=](double fraction) { return from + (to - from) * (1 - std::cos(std::numbers::pi * fraction)) / 2; };
}

}  // namespace

void Curve::lineTo(Frames time, double value) {
  if (time <= end_) return;
  const Vertex held = end();
  const Vertex next{time, value};
  end_ = time;
  if (value == held.value) return;
  if (held.time > vertices_.back().time) {
    vertices_.push_back(held);
  } else if (vertices_.size() > 1 &&
             std::abs(between(vertices_[vertices_.size() - 2], next, held.time) - held.value) < 1e-14) {
    vertices_.pop_back();
  }
  vertices_.push_back(next);
}

void Curve::jumpTo(Frames time, double value) {
  lineTo(time - 1, end().value);
  lineTo(time, value);
}

void Curve::follow(Frames time, const std::function<double(Frames)>& valueAt) {
  // Each line is about as long as it can be: the next one tries a little more than the last.
  for (Frames length = time - end_; end_ < time; length += length / 4 + 1) {
    const Vertex from = end();
    for (length = std::min(length, time - from.time);; length = length * 2 / 3) {
      const Vertex to{from.time + length, valueAt(from.time + length)};
      const auto isNear = [&](int sixth) {
        const Frames probe = from.time + length * sixth / 6;
        return probe == from.time || std::abs(between(from, to, probe) - valueAt(probe)) <= tolerance;
      };
      if (length > 1 && !std::ranges::all_of(std::array{3, 1, 5, 2, 4}, isNear)) continue;
      lineTo(to.time, to.value);
      break;
    }
  }
}

void Curve::cutAt(Frames time) {
  if (time >= 0 && (cuts_.empty() || cuts_.back() < time)) cuts_.push_back(time);
}

void Curve::addCuts(std::span<const Frames> more) {
  std::vector<Frames> all;
  std::ranges::set_union(cuts_, more, std::back_inserter(all));
  cuts_ = std::move(all);
}

double Curve::at(Frames time) const {
  time = std::max<Frames>(time, -1);
  return at(time, std::ranges::upper_bound(vertices_, time, {}, &Vertex::time) - vertices_.begin());
}

Curve Curve::operator+(const Curve& other) const {
  std::vector<Vertex> corners;
  std::ranges::merge(vertices_, other.vertices_, std::back_inserter(corners), {}, &Vertex::time, &Vertex::time);
  Curve sum(at(-1) + other.at(-1));
  for (const auto& corner : corners) sum.lineTo(corner.time, at(corner.time) + other.at(corner.time));
  sum.addCuts(cuts_);
  sum.addCuts(other.cuts_);
  return sum;
}

// `map` is straight within each zone, so a line needs new vertices only on either side of where it changes zone.
template <class Zone, class Map>
Curve Curve::mappedByZone(Zone zoneOf, Map map) const {
  Curve result(map(vertices_.front().value));
  for (std::size_t i = 1; i < vertices_.size(); ++i) {
    const auto valueAt = [&](Frames time) { return between(vertices_[i - 1], vertices_[i], time); };
    Frames inside = vertices_[i - 1].time;
    while (zoneOf(valueAt(inside)) != zoneOf(vertices_[i].value)) {
      const auto zone = zoneOf(valueAt(inside));
      Frames outside = vertices_[i].time;
      while (outside - inside > 1) {
        const Frames middle = inside + (outside - inside) / 2;
        (zoneOf(valueAt(middle)) == zone ? inside : outside) = middle;
      }
      result.lineTo(inside, map(valueAt(inside)));
      result.lineTo(outside, map(valueAt(outside)));
      result.cutAt(outside);
      inside = outside;
    }
    result.lineTo(vertices_[i].time, map(vertices_[i].value));
  }
  result.addCuts(cuts_);
  return result;
}

Curve Curve::scaled(double low, double high) const {
  return mappedByZone([](double) { return 0; }, [=](double value) { return std::lerp(low, high, value); });
}

Curve Curve::clamped() const {
  return mappedByZone([](double value) { return (value > 1) - (value < 0); },
                      [](double value) { return std::clamp(value, 0.0, 1.0); });
}

Curve Curve::wrapped() const {
  const auto turns = [](double value) { return value == 1 ? 0 : std::floor(value); };
  return mappedByZone(turns, [&](double value) { return value - turns(value); });
}

Curve Curve::stepped(int steps) const {
  const auto nearest = [=](double value) { return std::round(value * steps) / steps; };
  return mappedByZone(nearest, nearest);
}

Curve curveThrough(double start, std::span<const Breakpoint> points, bool sampled, const PathFinder& displayedPath) {
  Curve curve(!points.empty() && points.front().time == 0 ? points.front().value : start);
  curve.reserve(points.size());
  for (std::size_t first = 0, last = 0; first < points.size(); first = ++last) {
    // Of several points at one time, the curve heads for the first and lands on the last.
    const Breakpoint& goal = points[first];
    while (last + 1 < points.size() && points[last + 1].time == goal.time) ++last;
    const auto from = curve.end();
    const bool jumps = first == 0 || goal.shape == Shape::step;
    const Frames until = points[last].value == goal.value ? goal.time : goal.time - 1;

    if (!jumps && goal.value != from.value) {
      // A block that began while the value was still would give the move away early.
      if (curve.vertices().size() == 1 || curve.vertices().back().time < from.time) curve.cutAt(from.time);
      if (goal.shape == Shape::linear) {
        curve.lineTo(until, between(from, {goal.time, goal.value}, until));
      } else {
        const Path path = pathOf(points, first, from.value, displayedPath);
        const auto length = static_cast<double>(goal.time - from.time);
        curve.follow(until, [&](Frames time) {
          return time == goal.time ? goal.value : path(static_cast<double>(time - from.time) / length);
        });
      }
    }
    if (!sampled || curve.end().value != points[last].value) curve.cutAt(goal.time);
    curve.jumpTo(goal.time, points[last].value);
  }
  return curve;
}

}  // namespace trimpot
