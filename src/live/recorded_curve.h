#pragma once

#include "model/automation.h"
#include "timeline/control_curve.h"

namespace trimpot::live {

/// The points that give what was heard of a mixer's curve: what was written, as the playhead went through it until
/// `end`, with a hand's ramps in it. Where the playhead has never moved, what was written goes on after the end.
std::vector<Breakpoint> heardPoints(const ControlCurve& curve, std::span<const ControlCurve::Ramp> ramps,
                                    const Playhead& playhead, Frames end);

/// Those points as the track's lane of that name.
WrittenLane laneOf(const std::string& name, std::span<const Breakpoint> points, int rate);

/// In seconds, with just enough digits to give its sample again.
Time timeOfSample(Frames frames, int rate);

}  // namespace trimpot::live
