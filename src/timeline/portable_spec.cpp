#include "timeline/portable_spec.h"

#include <algorithm>
#include <cmath>

#include "base/quantity.h"
#include "hosting/initial_state.h"
#include "timeline/lane_compiler.h"

namespace trimpot {
namespace {

// A curve draws a jump as a line one sample long, and drops a written point that lies on a line. Both come back here,
// since blocks are cut at each point.
std::vector<WrittenPoint> pointsAlong(const Curve& curve, int rate, const std::function<std::string(double)>& textOf) {
  std::vector<Frames> times{0};
  for (const Curve::Vertex& vertex : curve.vertices()) times.push_back(std::max<Frames>(vertex.time, 0));
  std::ranges::copy(curve.cuts(), std::back_inserter(times));
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());

  std::vector<WrittenPoint> points;
  const auto add = [&](Frames time, double value, Shape shape) {
    points.push_back({{static_cast<double>(time) / rate}, textOf(value), shape});
  };
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Frames time = times[i];
    const double value = curve.at(time);
    if (i == 0 || i + 1 == times.size() || times[i + 1] != time + 1 || std::ranges::binary_search(curve.cuts(), time)) {
      add(time, value, Shape::linear);
      continue;
    }
    const double slope = (value - curve.at(times[i - 1])) / static_cast<double>(time - times[i - 1]);
    if (slope != 0) add(time + 1, value + slope, Shape::linear);
    add(time + 1, curve.at(time + 1), Shape::step);
    ++i;
  }
  return points;
}

std::string plainExpression(NoteExpression::Kind kind, double value) {
  constexpr double faintest = 1e-10;
  if (kind == NoteExpression::Kind::tuning) value = NoteExpression::toSemitones(value);
  if (kind == NoteExpression::Kind::volume)
    value = 20 * std::log10(std::max(value * NoteExpression::fullGain, faintest));
  return "plain:" + formatNumber(value);
}

}  // namespace

PluginSpec portableSpec(PluginInstance& instance, PluginSpec spec, const MidiSequence& midi) {
  Plugin& plugin = instance.plugin();
  const NoteInput input = plugin.noteInput();
  const int rate = instance.timing().rate;
  const auto lanes = compileLanes(plugin, spec.lanes, input, midi, instance.timing());
  spec.plugin = plugin.info().format + ':' + plugin.info().id;
  spec.initial = {presetOf(plugin, true)};
  spec.lanes.clear();
  for (const Lane& lane : lanes) {
    WrittenLane& written =
        spec.lanes.emplace_back(WrittenLane{.parameter = fmt::format("id:{}", lane.target), .voice = lane.voice});
    if (lane.kind == Event::Kind::modulation) written.mode = WrittenLane::Mode::modulation;
    if (lane.kind != Event::Kind::expression) {
      written.points = pointsAlong(lane.curve, rate,
                                   [](double value) { return "norm:" + formatNumber(std::clamp(value, 0.0, 1.0)); });
      continue;
    }
    const auto kind = std::ranges::find(input.expressions, lane.target, &NoteExpression::id)->kind;
    written.parameter = lane.name;
    written.points = pointsAlong(lane.curve, rate, [&](double value) { return plainExpression(kind, value); });
    // Before its first point a note has no value from the lane.
    std::erase_if(written.points,
                  [&](const WrittenPoint& point) { return std::llround(point.time.amount * rate) < lane.begins; });
    if (written.points.empty()) written.points.push_back({{}, plainExpression(kind, lane.curve.at(lane.begins))});
  }
  return spec;
}

}  // namespace trimpot
