#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/automation.h"

namespace trimpot::daw {

/// A value over seconds, as straight lines. Two vertices at one time are a jump. It holds its first value before the
/// first vertex, as a DAW's lanes do, and its last after the last.
class Polyline {
 public:
  struct Vertex {
    double time, value;
  };
  struct Piece;

  /// How far the lines may lie from a curve: for a gain or a pan, and as a part of a parameter's range.
  static constexpr double mixerTolerance = 4e-6, parameterTolerance = 5e-5;

  explicit Polyline(double value = 0, double time = 0) : vertices_{{time, value}} {}

  /// Each of these continues from the last vertex. An earlier time counts as that vertex's.
  void lineTo(double time, double value);
  void jumpTo(double time, double value);
  void curveTo(double time, const std::function<double(double time)>& valueAt, double tolerance);

  std::span<const Vertex> vertices() const { return vertices_; }
  double front() const { return vertices_.front().value; }
  const Vertex& back() const { return vertices_.back(); }
  bool isConstant() const;
  bool is(double value) const { return front() == value && isConstant(); }
  /// At a jump, the value after it and the value before it.
  double at(double time) const;
  double before(double time) const;

  /// For a `map` that keeps lines straight.
  Polyline mapped(const std::function<double(double)>& map) const;
  Polyline combined(const Polyline& other, const std::function<double(double, double)>& combine) const;
  Polyline operator*(const Polyline& other) const;
  Polyline within(double from, double to) const;
  /// With each piece in its place. Where two overlap, the later one wins from its start.
  Polyline overlaid(std::vector<Piece> pieces) const;

  /// As trimpot's points, whose curves arrive. The first is at `from`.
  std::vector<WrittenPoint> points(const std::function<std::string(double)>& textOf, double from = 0) const;

 private:
  double between(std::size_t next, double time) const;
  void append(const Polyline& source, double from, double to);

  std::vector<Vertex> vertices_;
};

struct Polyline::Piece {
  double from, to;
  Polyline line;
};

}  // namespace trimpot::daw
