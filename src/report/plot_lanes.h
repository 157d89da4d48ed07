// From lanes and meters to what the plot shows of them, in the plugin's units.
#pragma once

#include "report/meter_log.h"
#include "report/plot.h"
#include "timeline/control_curve.h"
#include "timeline/lane.h"

namespace trimpot {

Plot::Lane plotOf(Plugin& plugin, const Lane& lane, Frames length);
Plot::Lane plotOf(Plugin& plugin, const Parameter& meter, const MeterLog::Trace& trace, Frames length);

enum class ControlUnit { gain, pan, open };
Plot::Lane plotOf(std::string name, const ControlCurve& curve, ControlUnit unit, Frames length);

}  // namespace trimpot
