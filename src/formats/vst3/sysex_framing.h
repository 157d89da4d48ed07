#pragma once

#include "plugin/plugin.h"
#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// Whether it puts F0 and F7 around a data event's bytes, which must then come without them.
bool framesSysexItself(const Plugin& plugin, sb::IPluginFactory& factory);

}  // namespace trimpot::vst3
