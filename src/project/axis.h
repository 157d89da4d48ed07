// The parameters that a data set or a search may move, as plain values.
#pragma once

#include "model/parameter.h"

namespace trimpot {

/// Which parameters of one plugin, and how far. In a name, `*` stands for any text.
struct AxisChoice {
  struct Range {
    std::string name;
    std::vector<std::string> values;  ///< Its two ends, or else all that it may take.
    bool isList = false;
  };
  std::vector<std::string> include;  ///< Without any, all that shape the sound.
  std::vector<std::string> exclude;
  std::vector<Range> ranges;
};

/// One parameter's way from 0 to 1.
struct Axis {
  ParamId id{};
  std::string name;  ///< The shortest that is its alone.
  int count = 0;     ///< Of its values, which lie at even places; 0 for a knob.
  bool isList = false;
  double low = 0, high = 1;  ///< Normalised, as are a list's `values`.
  std::vector<double> values;
  std::vector<std::string> choices;
  double start = 0;  ///< The place nearest to its present value.

  Normalized valueAt(double place) const {
    return {isList ? values.at(std::lround(place * (count - 1))) : std::lerp(low, high, place)};
  }
};

}  // namespace trimpot
