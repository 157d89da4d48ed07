#include "report/plot_path.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace trimpot::svg {
namespace {

// Lengthens each straight piece for as long as it passes close to all the points on its way.
std::vector<Point> thinned(std::span<const Point> points) {
  constexpr double tolerance = 0.12, endless = std::numeric_limits<double>::infinity();
  std::vector<Point> kept{points.front()};
  double least = -endless, most = endless;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const auto& point = points[i];
    const auto slope = [&](double slack) {
      return (point.y + slack - kept.back().y) / std::abs(point.x - kept.back().x);
    };
    const bool turnsBack = (point.x - points[i - 1].x) * (points[i - 1].x - kept.back().x) < 0;
    if (turnsBack || !(slope(0) >= least && slope(0) <= most)) {
      kept.push_back(points[i - 1]);
      least = -endless;
      most = endless;
    }
    if (point.x == kept.back().x) {
      kept.push_back(point);
      continue;
    }
    least = std::max(least, slope(-tolerance));
    most = std::min(most, slope(tolerance));
  }
  kept.push_back(points.back());
  return kept;
}

}  // namespace

std::vector<Column> columnsOf(const Envelope& envelope, Frames length, int most) {
  std::vector<Column> columns;
  const auto end = std::min(length, envelope.length());
  const auto part = [&](Frames frame) { return static_cast<double>(frame) / static_cast<double>(length); };
  Frames first = 0;
  for (const auto& bin : envelope.bins()) {
    if (first >= end) break;
    const Frames next = std::min(first + envelope.framesPerBin(), end);
    if (columns.empty() || std::floor(part(first) * most) > std::floor(columns.back().from * most)) {
      columns.push_back({part(first), 0, bin.low, bin.high});
    }
    auto& column = columns.back();
    column = {column.from, part(next), std::min<double>(column.low, bin.low), std::max<double>(column.high, bin.high)};
    first = next;
  }
  return columns;
}

std::string pathThrough(std::span<const Point> points) {
  if (points.empty()) return {};
  std::string path;
  long x = 0, y = 0;
  for (const auto& point : thinned(points)) {
    const long dx = std::lround(point.x * 10) - x, dy = std::lround(point.y * 10) - y;
    if (dx == 0 && dy == 0 && !path.empty()) continue;
    // After a relative move, further pairs are relative lines.
    path += fmt::format("{}{}{}{}", path.empty() ? "m" : dx < 0 ? "" : " ", dx, dy < 0 ? "" : " ", dy);
    x += dx;
    y += dy;
  }
  return path;
}

}  // namespace trimpot::svg
