#pragma once

#include "plugin/plugin.h"
#include "project/plugin_spec.h"
#include "timeline/lane.h"

namespace trimpot {

/// Brings lanes forward, or holds them still, as the timing's `excerpt` asks.
void fitToExcerpt(std::span<Lane> lanes, Plugin& plugin, const Timing& timing);

}  // namespace trimpot
