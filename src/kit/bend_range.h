#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

namespace trimpot::kit {

/// Follows the controllers that select a registered parameter, and that set the first of those: how far a bend goes.
class BendRange {
 public:
  static constexpr int dataEntry = 6, fineDataEntry = 38, nrpnLow = 98, nrpnHigh = 99, rpnLow = 100, rpnHigh = 101,
                       resetAll = 121;
  static constexpr int nothing = 0x3fff;

  int selected() const { return selected_; }
  bool isSetBy(int controller) const {
    return selected_ == 0 && (controller == dataEntry || controller == fineDataEntry);
  }
  /// A range after the entry of its semitones or its cents.
  static double entered(double range, int controller, int value) {
    return controller == dataEntry ? value : std::floor(range) + std::min(value, 99) / 100.0;
  }

  /// True if the range has changed. A reset leaves it as it is, as RP-015 asks.
  bool take(int controller, int value) {
    if (controller == rpnHigh) selected_ = value << 7 | (selected_ & 127);
    if (controller == rpnLow) selected_ = (selected_ & ~127) | value;
    if (controller == nrpnHigh || controller == nrpnLow || controller == resetAll) selected_ = nothing;
    return isSetBy(controller) && set(entered(semitones_, controller, value));
  }
  bool set(double semitones) { return std::exchange(semitones_, semitones) != semitones; }

  bool isUsual() const { return semitones_ == usual; }
  /// A parameter takes the usual range of a bend from -1 to 1, and the notes' tuning these semitones beyond that.
  double further(double bend) const { return bend * (semitones_ - usual); }

 private:
  static constexpr double usual = 2;
  int selected_ = nothing;
  double semitones_ = usual;
};

}  // namespace trimpot::kit
