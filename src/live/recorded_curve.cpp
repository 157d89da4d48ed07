#include "live/recorded_curve.h"

#include <cmath>

#include "base/quantity.h"

namespace trimpot::live {

std::vector<Breakpoint> heardPoints(const ControlCurve& curve, std::span<const ControlCurve::Ramp> ramps,
                                    const Playhead& playhead, Frames end) {
  std::vector<Breakpoint> points;
  const auto addWritten = [&](Frames from, Frames to) {
    if (curve.points().empty()) return;
    playhead.forEach(from, to, [&](const Playhead::Stretch& stretch) { curve.addPlayed(stretch, points); });
  };
  const Frames last = playhead.hasMoved() ? end : Playhead::never;
  addWritten(0, ramps.empty() ? last : ramps.front().time);
  for (std::size_t i = 0; i < ramps.size(); ++i) {
    const auto& ramp = ramps[i];
    const Frames next = i + 1 < ramps.size() ? ramps[i + 1].time : Playhead::never;
    const Frames reached = std::min(ramp.time + ramp.length, next);
    if (points.empty() || points.back().time < ramp.time || points.back().value != ramp.from)
      points.push_back({ramp.time, ramp.from, Shape::step});
    points.push_back({reached, ramp.at(reached), Shape::linear});
    if (ramp.returns) addWritten(reached, next == Playhead::never ? last : next);
  }
  return points;
}

Time timeOfSample(Frames frames, int rate) {
  const double parts = rate <= 500000 ? 1e6 : 1e7;
  return {std::round(static_cast<double>(frames) / rate * parts) / parts};
}

WrittenLane laneOf(const std::string& name, std::span<const Breakpoint> points, int rate) {
  constexpr int digits = 10;
  const bool isGain = name == "gain" || name.starts_with("send:");
  WrittenLane lane{name};
  lane.points.reserve(points.size());
  for (const auto& [time, value, shape] : points) {
    const auto text = name == "mute" ? formatNumber(100 * (1 - value), digits) + '%'
                                     : formatNumber(value, digits) + (isGain ? "x" : "");
    lane.points.push_back({timeOfSample(time, rate), text, shape});
  }
  return lane;
}

}  // namespace trimpot::live
