#include "surface/travel.h"

#include <algorithm>
#include <cmath>

namespace trimpot::surface {

Travel::Travel(const Layer& layer, const Parameter& parameter)
    : layer_(layer),
      steps_(parameter.steps),
      isEndless_(parameter.flags.periodic || layer.function == LayerFunction::panRotation) {}

Normalized Travel::valueAt(double position) const {
  const auto& [segments, values] = layer_.curve;
  double value = position = std::clamp(position, 0.0, 1.0);
  if (!segments.empty()) {
    const double place = position * static_cast<double>(segments.size());
    const auto index = std::min(static_cast<std::size_t>(place), segments.size() - 1);
    value = std::lerp(segments[index].start, segments[index].end, place - static_cast<double>(index));
  } else if (!values.empty()) {
    value = values[std::lround(position * detents())];
  }
  if (layer_.inverse) value = 1 - value;
  return {steps_ > 0 ? std::round(value * steps_) / steps_ : value};
}

double Travel::positionOf(Normalized given) const {
  const auto& [segments, values] = layer_.curve;
  const double bounded = std::isnan(given.value) ? 0 : std::clamp(given.value, 0.0, 1.0);
  const double value = layer_.inverse ? 1 - bounded : bounded;
  double position = value, distance = HUGE_VAL;
  const auto consider = [&](double reached, double at) {
    if (std::abs(reached - value) >= distance) return;
    distance = std::abs(reached - value);
    position = at;
  };
  for (double index = 0; const auto [start, end] : segments) {
    const double part = start == end ? 0.5 : std::clamp((value - start) / (end - start), 0.0, 1.0);
    consider(std::lerp(start, end, part), (index++ + part) / static_cast<double>(segments.size()));
  }
  for (double index = 0; const double stop : values) consider(stop, index++ / std::max(detents(), 1));
  return position;
}

int Travel::detents() const {
  const auto& [segments, values] = layer_.curve;
  return !segments.empty() ? 0 : !values.empty() ? static_cast<int>(values.size()) - 1 : steps_;
}

double Travel::confined(double position) const {
  if (!isEndless_ || (position >= 0 && position <= 1)) return std::clamp(position, 0.0, 1.0);
  // The last detent and the first are neighbours, not one place.
  const double gap = detents() > 0 ? 1.0 / detents() : 0, period = 1 + gap;
  return std::clamp(position - period * std::floor((position + gap / 2) / period), 0.0, 1.0);
}

double Travel::stepFrom(double position, int direction, bool loops) const {
  constexpr int freeSteps = 10;
  constexpr double slack = 1e-4;  // Plugins keep their values as floats.
  const int segments = static_cast<int>(layer_.curve.segments.size());
  const int count = detents() > 0 ? detents() : segments > 0 ? segments : loops ? 1 : freeSteps;
  const double place = detents() > 0 ? std::round(position * count) : position * count;
  const auto start = valueAt(position);
  double next = direction > 0 ? std::floor(place + slack) + 1 : std::ceil(place - slack) - 1;
  while (next >= 0 && next <= count && valueAt(next / count) == start) next += direction;  // A curve may be flat.
  if (next >= 0 && next <= count) return next / count;
  return (direction > 0) == loops ? 0 : 1;
}

}  // namespace trimpot::surface
