#include "surface/gain_travel.h"

#include <cmath>

#include "base/quantity.h"
#include "plugin/labels.h"

namespace trimpot::surface {
namespace {

// What it multiplies by, if it is displayed in decibels or as a bare number.
std::optional<double> factorAt(Display& display, const Parameter& parameter, double value) {
  const auto shown = parseQuantity(shownText(display, parameter, {value}));
  if (shown && shown->unit == "db") return std::pow(10, shown->number / 20);
  const bool isBare = shown && (shown->unit.empty() || shown->unit == "x" || shown->unit == "g");
  return isBare ? std::optional(shown->number) : std::nullopt;
}

}  // namespace

LayerCurve gainTravel(Display& display, const Parameter& parameter) {
  constexpr double latestDefault = 0.15, defaultPosition = 0.625;
  constexpr int segments = 32;
  const double initial = parameter.initial.value;
  if (parameter.steps > 0 || parameter.flags.readOnly || initial <= 0 || initial > latestDefault) return {};
  const auto usual = factorAt(display, parameter, initial), middle = factorAt(display, parameter, 0.5),
             top = factorAt(display, parameter, 1);
  if (!usual || !middle || !top || std::abs(*middle / *top - 0.5) > 0.05 || std::abs(*usual - 1) > 0.01) return {};
  const auto bottom = factorAt(display, parameter, 0);
  if (bottom.value_or(0) < 0 || bottom.value_or(0) > 0.25) return {};
  const auto valueAt = [power = std::log(initial) / std::log(defaultPosition)](int corner) {
    return std::pow(1.0 * corner / segments, power);
  };
  LayerCurve curve{std::vector<Segment>(segments)};
  for (int i = 0; i < segments; ++i) curve.segments[i] = {valueAt(i), valueAt(i + 1)};
  return curve;
}

}  // namespace trimpot::surface
