#include "timeline/excerpt_lanes.h"

#include <cmath>

namespace trimpot {
namespace {

// With its cuts `earlier` by that many frames, and its distance from the starting value times `depth`.
Curve redrawn(const Curve& curve, Frames earlier, double depth) {
  const double start = curve.at(-1);
  Curve result(start);
  for (const auto& [time, value] : curve.vertices()) result.lineTo(time - earlier, std::lerp(start, value, depth));
  for (const Frames cut : curve.cuts()) result.cutAt(cut - earlier);
  return result;
}

void bringForward(Lane& lane, const Timing& timing) {
  const auto vertices = lane.curve.vertices();
  if (vertices.size() < 2 || vertices[1].value != vertices[0].value || lane.voice.note >= 0) return;
  const Frames firstMove = vertices[1].time;
  const Frames from = timing.frames(timing.excerpt->from), to = timing.frames(timing.excerpt->to);
  const Frames quarter = (to - from) / 4;
  if (firstMove < to - quarter) return;
  // By whole blocks, so that each cut keeps its place in its block.
  const Frames earlier = (firstMove - from - quarter) / timing.block * timing.block;
  lane.curve = redrawn(lane.curve, earlier, 1);
  lane.begins = std::max<Frames>(lane.begins - earlier, 0);
}

}  // namespace

void fitToExcerpt(std::span<Lane> lanes, Plugin& plugin, const Timing& timing) {
  // Too little to be heard, but enough for blocks to be cut during a ramp.
  constexpr double faint = 1e-10;
  for (Lane& lane : lanes) {
    if (timing.excerpt->gathersLanes) bringForward(lane, timing);
    if (timing.excerpt->lanes == JobExcerpt::Lanes::doNothing) lane.curve = Curve(lane.curve.at(-1));
    if (timing.excerpt->lanes != JobExcerpt::Lanes::onlyCut) continue;
    const Parameter* parameter = lane.kind == Event::Kind::expression ? nullptr : plugin.find(ParamId{lane.target});
    lane.curve = redrawn(lane.curve, 0, parameter && parameter->steps > 0 ? 0 : faint);
  }
}

}  // namespace trimpot
