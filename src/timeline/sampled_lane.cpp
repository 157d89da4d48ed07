#include "timeline/sampled_lane.h"

#include <cmath>
#include <utility>

#include "base/quantity.h"

namespace trimpot {
namespace {

// An array at the audio's rate can say a jump only as one sample that moves far more than its neighbours.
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
std::vector<Breakpoint> pointsOf(const Samples& samples, const Parameter& parameter, int rate, Read read) {
  const Shape shape = samples.holds || parameter.steps > 0 ? Shape::step : Shape::linear;
  const double first = samples.start * rate, spacing = rate / samples.rate;
  std::vector<Breakpoint> points;
  points.reserve(samples.values.size());
  std::size_t index = 0;
  withPlace([&] { return fmt::format("the array for {}, at index {}", parameter.name, index); },
            [&] {
              for (; index < samples.values.size(); ++index) {
                const Frames time = std::llround(first + static_cast<double>(index) * spacing);
                if (!points.empty() && points.back().time == time) continue;  // It is denser than the audio.
                if (std::isnan(samples.values[index])) fail("NaN is not a value. Put a number there");
                const double value = read(samples.values[index], time);
                // A value that holds needs no point, and so no cut, until it changes.
                if (shape == Shape::step && !points.empty() && points.back().value == value) continue;
                points.push_back({time, value, shape});
              }
            });
  markJumps(points);
  return points;
}

}  // namespace

std::vector<Breakpoint> sampledValues(const Samples& samples, Values& values, int rate) {
  const int steps = values.parameter().steps;
  double lastNumber = NAN, lastValue = 0;
  return pointsOf(samples, values.parameter(), rate, [&](double number, Frames) {
    if (std::exchange(lastNumber, number) == number) return lastValue;
    if (!samples.areNormalized) return lastValue = values.readDisplayed(number);
    if (std::isinf(number)) fail("a normalised value goes from 0 to 1, and this is infinite");
    const double value = values.readNormalized(number);
    return lastValue = steps > 0 ? std::round(value * steps) / steps : value;
  });
}

std::vector<Breakpoint> sampledOffsets(const Samples& samples, Values& values, int rate, const Curve& base) {
  return pointsOf(samples, values.parameter(), rate, [&](double number, Frames time) {
    return values.readOffset((samples.areNormalized ? "norm:" : "") + formatNumber(number), {base.at(time)});
  });
}

}  // namespace trimpot
