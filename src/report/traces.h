#pragma once

#include "project/report.h"
#include "report/meter_log.h"
#include "timeline/lane.h"

namespace trimpot {

/// Adds a plugin's meters, and the lanes that set its values, in the numbers that it displays. These and its settings
/// then go by their shortest names.
void addTraces(Report::Plugin& report, Plugin& plugin, const std::map<ParamId, MeterLog::Trace>& meters,
               std::span<const Lane> lanes, Frames length);

}  // namespace trimpot
