#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/units.h"
#include "trimpot/shape.h"

namespace trimpot {

/// A value for every sample, as straight lines between vertices; after the last it holds. The first vertex, at -1, is
/// the starting value. A jump is a line one sample long.
class Curve {
 public:
  struct Vertex {
    Frames time;
    double value;
    bool operator==(const Vertex&) const = default;
  };

  /// How far a curve that is not straight may lie from the lines that stand for it.
  static constexpr double tolerance = 5e-5;

  explicit Curve(double start = 0) : vertices_{{-1, start}} {}

  void reserve(std::size_t points) {
    vertices_.reserve(points + 1);
    cuts_.reserve(points);
  }
  /// Each of these continues the curve from `end()` to a later time.
  void lineTo(Frames time, double value);
  void jumpTo(Frames time, double value);
  void follow(Frames time, const std::function<double(Frames)>& valueAt);
  /// Asks for a new block at `time`, which is no earlier than the last cut.
  void cutAt(Frames time);

  Vertex end() const { return {end_, vertices_.back().value}; }
  /// No vertex lies on the line between its neighbours.
  std::span<const Vertex> vertices() const { return vertices_; }
  std::span<const Frames> cuts() const { return cuts_; }

  double at(Frames time) const;
  /// The value at `time`, given the index of the first vertex after it.
  double at(Frames time, std::size_t next) const {
    const Vertex from = vertices_[next - 1];
    if (next == vertices_.size() || time == from.time) return from.value;
    const Vertex to = vertices_[next];
    return from.value +
           (to.value - from.value) * (static_cast<double>(time - from.time) / static_cast<double>(to.time - from.time));
  }

  Curve operator+(const Curve& other) const;
  /// With 0 moved to `low` and 1 to `high`.
  Curve scaled(double low, double high) const;
  /// Kept between 0 and 1, by stopping at the ends or by going round.
  Curve clamped() const;
  Curve wrapped() const;
  /// Kept on the `steps + 1` values of a stepped parameter.
  Curve stepped(int steps) const;

 private:
  template <class Zone, class Map>
  Curve mappedByZone(Zone zoneOf, Map map) const;
  void addCuts(std::span<const Frames> more);

  std::vector<Vertex> vertices_;
  std::vector<Frames> cuts_;
  Frames end_ = -1;
};

/// One point of a lane, ready to be drawn.
struct Breakpoint {
  Frames time = 0;
  double value = 0;
  Shape shape = Shape::linear;
};

/// The way from one value to another for a shape that needs the plugin's display: a value for each fraction.
using Path = std::function<double(double fraction)>;
using PathFinder = std::function<Path(std::size_t point, double from)>;

/// The curve through `points`, which are in order of time. Unless they are `sampled`, blocks are cut at each.
Curve curveThrough(double start, std::span<const Breakpoint> points, bool sampled,
                   const PathFinder& displayedPath = {});

}  // namespace trimpot
