#pragma once

#include <algorithm>
#include <cmath>

#include "trimpot/kit/parameter.h"

namespace trimpot::kit {

/// Converts between a parameter's three kinds of value: plain, normalised and position.
///
/// A position is what the kit stores and what CLAP hosts see. It is straight in knob travel, so that a ramp or a
/// modulation sounds the same in both formats: the plain value where that is straight, else 0 to 1.
class Scale {
 public:
  Scale(const Range& range, bool stepped)
      : low_(isCurved(range) ? 0 : range.min),
        high_(isCurved(range) ? 1 : range.max),
        range_(range),
        shape_(shapeOf(range)),
        stepped_(stepped) {}

  double low() const { return low_; }
  double high() const { return high_; }
  bool isCurved() const { return isCurved(range_); }
  bool isPeriodic() const { return range_.taper == Range::Taper::periodic; }
  /// 0 if continuous.
  int steps() const { return stepped_ ? static_cast<int>(high_ - low_) : 0; }

  bool holds(double position) const { return position >= low_ && position <= high_; }
  /// The position that a host's number stands for.
  double confine(double position) const {
    if (stepped_) position = std::trunc(position);
    if (holds(position)) [[likely]]
      return position;
    if (!isPeriodic() || !std::isfinite(position)) return position > high_ ? high_ : low_;
    const double period = high_ - low_ + (stepped_ ? 1 : 0);
    return position - period * std::floor((position - low_) / period);
  }

  double toPlain(double position) const {
    if (!isCurved()) return position;
    if (position >= 1) return range_.max;
    if (range_.taper == Range::Taper::logarithmic) return range_.min * std::exp(shape_ * position);
    return range_.min + (range_.max - range_.min) * std::pow(position, shape_);
  }

  double fromPlain(double plain) const {
    if (!isCurved()) return confine(stepped_ ? std::round(plain) : plain);
    plain = std::clamp(plain, range_.min, range_.max);
    if (range_.taper == Range::Taper::logarithmic) return confine(std::log(plain / range_.min) / shape_);
    return confine(std::pow((plain - range_.min) / (range_.max - range_.min), 1 / shape_));
  }

  double toNormalized(double position) const { return (position - low_) / (high_ - low_); }

  /// Each step owns an equal share of 0 to 1, as VST3 has it.
  double fromNormalized(double normalized) const {
    if (!stepped_ || !(normalized >= 0 && normalized <= 1)) return confine(std::lerp(low_, high_, normalized));
    return confine(std::min(high_, low_ + std::floor(normalized * (high_ - low_ + 1))));
  }

 private:
  static bool isCurved(const Range& range) {
    return range.taper == Range::Taper::logarithmic || range.taper == Range::Taper::skewed;
  }
  static double shapeOf(const Range& range) {
    if (range.taper == Range::Taper::logarithmic) return std::log(range.max / range.min);
    return isCurved(range) ? -std::log2((range.middle - range.min) / (range.max - range.min)) : 1;
  }

  double low_, high_;
  Range range_;
  double shape_;
  bool stepped_;
};

}  // namespace trimpot::kit
