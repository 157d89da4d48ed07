#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/units.h"

namespace trimpot::lv2 {

/// What a plugin declares of one number. LV2 leaves the knob's travel and the displayed text to the host.
struct Declared {
  struct Point {
    double value = 0;
    std::string label;
  };
  std::optional<double> minimum, maximum, initial;
  std::vector<Point> points;  ///< By value.
  std::string unit;
  bool isToggle = false, isInteger = false, isEnumeration = false, isLogarithmic = false;
  bool followsRate = false;  ///< The bounds are fractions of the sample rate.
  bool isEnabled = false;    ///< It switches the plugin on, and is shown the other way round, as the bypass.
};

/// Between a plain value, its place in the travel and its text, at one sample rate. [any thread]
class Travel {
 public:
  Travel(const Declared& declared, int rate);

  int steps() const { return steps_; }
  bool isList() const { return isList_; }
  const std::string& unit() const { return unit_; }
  double initial() const { return initial_; }

  double toPlain(Normalized value) const;
  Normalized fromPlain(double plain) const;
  std::string toText(Normalized value) const;
  std::optional<Normalized> fromText(const std::string& text) const;

 private:
  enum class Taper { even, geometric, fromZero };
  const std::string* labelOf(double plain) const;

  std::vector<Declared::Point> points_;
  std::string unit_;
  double first_ = 0, last_ = 1, initial_ = 0;
  int steps_ = 0;
  Taper taper_ = Taper::even;
  bool isList_ = false, isWhole_ = false, isToggle_ = false;
};

}  // namespace trimpot::lv2
