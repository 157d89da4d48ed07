#pragma once

#include <algorithm>
#include <cmath>

namespace trimpot::analysis {

inline double amplitudeOf(double decibels) { return std::pow(10, decibels / 20); }
inline double decibelsOf(double amplitude) { return 20 * std::log10(amplitude); }

/// For figures that must stay numbers: far below what a float can carry beside a signal.
constexpr double floorInDb = -200;
inline double flooredDecibelsOf(double amplitude) { return std::max(decibelsOf(amplitude), floorInDb); }

}  // namespace trimpot::analysis
