#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/envelope.h"

/// From envelopes to short SVG paths.
namespace trimpot::svg {

struct Point {
  double x, y;
};

/// A stretch of a signal, `from` and `to` being parts of the plot's length.
struct Column {
  double from, to;
  double low, high;
};

/// At most `most` columns across `length`; what lies past it is left out.
std::vector<Column> columnsOf(const Envelope& envelope, Frames length, int most);

/// Path data through `points`, in tenths of a pixel, without those that no eye would miss.
std::string pathThrough(std::span<const Point> points);

}  // namespace trimpot::svg
