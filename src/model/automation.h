#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/units.h"
#include "trimpot/shape.h"

namespace trimpot {

/// A time as the user wrote it. It becomes a sample once the rate and the tempo are known.
struct Time {
  enum class Unit { seconds, samples, beats, bars };
  double amount = 0;  ///< Of bars, how many lie before it.
  Unit unit = Unit::seconds;
  int beat = 0;  ///< Within its bar, from 0.
  bool operator==(const Time&) const = default;
};

/// A text that reads back as `time`, such as "2.5s", "8 beats" or "bar 9.3". Its unit also settles that a point is a
/// decimal one.
std::string timeText(Time time);

/// One row of automation, its value still text.
struct WrittenPoint {
  Time time;
  std::string value;
  Shape shape = Shape::linear;
  int line = 0;  ///< In `WrittenLane::source`, from 1; 0 if unknown.
};

/// Values at an even rate. They are samples of one curve, so blocks need no cut at each of them.
struct Samples {
  std::vector<double> values;  ///< As displayed, unless they `areNormalized`.
  double rate = 1;
  double start = 0;  ///< In seconds.
  bool areNormalized = false;
  bool holds = false;  ///< Each lasts until the next, in place of a line to it.
};

/// All that was written for one parameter, mode and voice, in the order written.
struct WrittenLane {
  enum class Mode { value, modulation };
  std::string parameter;  ///< A NAME, or "expression:NAME".
  Mode mode = Mode::value;
  Voice voice;
  std::vector<WrittenPoint> points;
  std::string source;              ///< The file's name, for messages; empty if there is no file.
  std::optional<Samples> samples;  ///< In place of points.
};

}  // namespace trimpot
