#include "timeline/sampled_lane.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/quantity.h"

namespace trimpot {
namespace {

// In an array at the audio's rate, a sample that moves far more than its neighbours is meant as a jump.
void markJumps(std::span<Breakpoint> points) {
  constexpr double leastJump = 1e-4, steeper = 8;
  const auto moveTo = [&](std::size_t i) {
    return i > 0 && i < points.size() ? std::abs(points[i].value - points[i - 1].value) : 0;
  };
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i].time - points[i - 1].time == 1 && moveTo(i) > leastJump + steeper * (moveTo(i - 1) + moveTo(i + 1)))
      points[i].shape = Shape::step;
  }
}

template <class Read>
std::vector<Breakpoint> pointsOf(const Samples& samples, const Parameter& parameter, bool steps, int rate, Read read) {
  const Shape shape = samples.holds || steps ? Shape::step : Shape::linear;
  const double first = samples.start * rate, spacing = rate / samples.rate;
  std::vector<Breakpoint> points;
  points.reserve(samples.values.size());
  std::size_t index = 0;
  withPlace([&] { return fmt::format("the array for {}, at index {}", parameter.name, index); },
            [&] {
              for (; index < samples.values.size(); ++index) {
                const Frames time = std::llround(first + static_cast<double>(index) * spacing);
                if (!points.empty() && points.back().time == time) continue;  // It is denser than the audio.
                if (std::isnan(samples.values[index])) continue;
                const double value = read(samples.values[index], time);
                // Skip repeats of a held value, since each point cuts a block.
                if (shape == Shape::step && !points.empty() && points.back().value == value) continue;
                points.emplace_back() = {time, value, shape};
              }
            });
  markJumps(points);
  return points;
}

bool areNormalized(const Samples& samples, std::string_view unit) {
  const bool unitSaysSo = isNormalizedUnit(unit);
  if (samples.areNormalized && !unit.empty() && !unitSaysSo)
    fail("an array cannot be both normalised and in {}. Take the unit out of its name", unit);
  return samples.areNormalized || unitSaysSo;
}

}  // namespace

std::optional<double> startOf(const Samples& samples) {
  const auto first = std::ranges::find_if(samples.values, [](double number) { return !std::isnan(number); });
  if (first == samples.values.end()) return {};
  return samples.start + static_cast<double>(first - samples.values.begin()) / samples.rate;
}

std::vector<Breakpoint> sampledValues(const Samples& samples, std::string_view unit, Values& values, int rate) {
  const int steps = values.parameter().steps;
  const bool isNormalized = areNormalized(samples, unit);
  const bool jumps = isNormalized ? steps > 0 : values.isChoice(withUnit("0", unit));
  double lastNumber = NAN, lastValue = 0;
  return pointsOf(samples, values.parameter(), jumps, rate, [&](double number, Frames) {
    if (std::exchange(lastNumber, number) == number) return lastValue;
    if (!isNormalized) {
      return lastValue = unit.empty() ? values.readDisplayed(number)
                                      : values.readUnwrapped(withUnit(formatNumber(number), unit));
    }
    if (std::isinf(number)) fail("a normalised value goes from 0 to 1, and this is infinite");
    const double value = values.readNormalized(number);
    return lastValue = steps > 0 ? std::round(value * steps) / steps : value;
  });
}

std::vector<Breakpoint> sampledOffsets(const Samples& samples, std::string_view unit, Values& values, int rate,
                                       const Curve& base) {
  if (areNormalized(samples, unit)) unit = "norm";
  return pointsOf(samples, values.parameter(), values.parameter().steps > 0, rate, [&](double number, Frames time) {
    return values.readOffset(withUnit(formatNumber(number), unit), {base.at(time)});
  });
}

}  // namespace trimpot
