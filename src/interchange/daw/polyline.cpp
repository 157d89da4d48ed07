#include "interchange/daw/polyline.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"

namespace trimpot::daw {
namespace {

// Points are rounded to samples, so a curve is split on one: at both 44.1 and 48 kHz while there is room for that.
double middleSample(double from, double to) {
  constexpr double sharedGrid = 300, fineGrid = 48000;
  const double grid = to - from > 2 / sharedGrid ? sharedGrid : fineGrid;
  return std::round((from + to) / 2 * grid) / grid;
}

}  // namespace

void Polyline::lineTo(double time, double value) {
  time = std::max(time, back().time);
  if (time == back().time && value == back().value) return;
  if (vertices_.size() >= 2 * limits::points)
    fail("a lane comes to more than {} points once its curves and loops are drawn. Thin it out", 2 * limits::points);
  if (vertices_.size() > 1 && vertices_[vertices_.size() - 2].time == time) vertices_.pop_back();
  vertices_.push_back({time, value});
}

void Polyline::jumpTo(double time, double value) {
  lineTo(time, back().value);
  lineTo(time, value);
}

void Polyline::curveTo(double time, const std::function<double(double)>& valueAt, double tolerance) {
  constexpr double shortest = 4.0 / 48000;
  const Vertex from = back(), to{time, valueAt(time)};
  const auto isOff = [&](double part) {
    const double wanted = valueAt(std::lerp(from.time, to.time, part));
    return std::abs(wanted - std::lerp(from.value, to.value, part)) > tolerance * std::max(1.0, std::abs(wanted));
  };
  const double middle = middleSample(from.time, to.time);
  if (to.time - from.time < shortest || middle <= from.time || middle >= to.time ||
      std::ranges::none_of(std::array{0.5, 0.2, 0.8}, isOff))
    return lineTo(to.time, to.value);
  curveTo(middle, valueAt, tolerance);
  curveTo(time, valueAt, tolerance);
}

bool Polyline::isConstant() const {
  return std::ranges::all_of(vertices_, [&](const Vertex& vertex) { return vertex.value == front(); });
}

double Polyline::between(std::size_t next, double time) const {
  if (next == 0) return front();
  if (next == vertices_.size()) return back().value;
  const Vertex from = vertices_[next - 1], to = vertices_[next];
  return std::lerp(from.value, to.value, (time - from.time) / (to.time - from.time));
}

double Polyline::at(double time) const {
  return between(std::ranges::upper_bound(vertices_, time, {}, &Vertex::time) - vertices_.begin(), time);
}

double Polyline::before(double time) const {
  return between(std::ranges::lower_bound(vertices_, time, {}, &Vertex::time) - vertices_.begin(), time);
}

Polyline Polyline::mapped(const std::function<double(double)>& map) const {
  Polyline result = *this;
  for (Vertex& vertex : result.vertices_) vertex.value = map(vertex.value);
  return result;
}

Polyline Polyline::combined(const Polyline& other, const std::function<double(double, double)>& combine) const {
  std::vector<Vertex> corners;
  std::ranges::merge(vertices_, other.vertices_, std::back_inserter(corners), {}, &Vertex::time, &Vertex::time);
  Polyline result(combine(front(), other.front()), corners.front().time);
  for (const Vertex& corner : corners) {
    const double end = corner.time;
    if (end > result.back().time)
      result.curveTo(end, [&](double time) { return combine(before(time), other.before(time)); }, mixerTolerance);
    result.lineTo(end, combine(at(end), other.at(end)));
  }
  return result;
}

Polyline Polyline::operator*(const Polyline& other) const {
  if (other.isConstant()) return mapped([&](double value) { return value * other.front(); });
  return isConstant() ? other * *this : combined(other, std::multiplies());
}

void Polyline::append(const Polyline& source, double from, double to) {
  if (to <= from) return;
  jumpTo(from, source.at(from));
  auto next = std::ranges::upper_bound(source.vertices_, from, {}, &Vertex::time);
  for (; next != source.vertices_.end() && next->time < to; ++next) lineTo(next->time, next->value);
  if (std::isfinite(to)) lineTo(to, source.before(to));
}

Polyline Polyline::within(double from, double to) const {
  Polyline result(at(from), from);
  result.append(*this, from, to);
  return result;
}

Polyline Polyline::overlaid(std::vector<Piece> pieces) const {
  if (pieces.empty()) return *this;
  std::ranges::stable_sort(pieces, {}, &Piece::from);
  constexpr double touching = 1e-9;
  Polyline result(pieces.front().from > touching ? at(0) : pieces.front().line.at(0));
  double done = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const auto& [from, to, line] = pieces[i];
    if (from > done + touching) result.append(*this, done, from);
    done = i + 1 < pieces.size() ? std::min(to, pieces[i + 1].from) : to;
    result.append(line, from, done);
  }
  result.append(*this, done, INFINITY);
  return result;
}

std::vector<WrittenPoint> Polyline::points(const std::function<std::string(double)>& textOf, double from) const {
  Vertex last{from, at(from)};
  std::vector<WrittenPoint> result{{{from}, textOf(last.value)}};
  for (auto next = std::ranges::upper_bound(vertices_, from, {}, &Vertex::time); next != vertices_.end(); ++next) {
    const bool holds = next->value == last.value && next + 1 != vertices_.end() && next[1].time == next->time;
    last = holds ? *++next : *next;
    result.push_back({{last.time}, textOf(last.value), holds ? Shape::step : Shape::linear});
  }
  return result;
}

}  // namespace trimpot::daw
