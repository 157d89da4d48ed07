#pragma once

#include "plugin/plugin.h"
#include "project/axis.h"

namespace trimpot {

/// In the order of `include`, or else the plugin's. Meters, bypass switches, program lists and MIDI stand-ins are left
/// out unless they are named in full.
std::vector<Axis> axesOf(Plugin& plugin, const AxisChoice& choice);

}  // namespace trimpot
