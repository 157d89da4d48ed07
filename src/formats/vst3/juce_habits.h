#pragma once

#include "plugin/plugin.h"
#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// Whether JUCE's wrapper stands between the host and this plugin.
bool isBuiltOnJuce(const Plugin& plugin);

/// Before 7.0.10, JUCE puts F0 and F7 around a data event's bytes, which must then come without them. A plugin does not
/// say which JUCE it has, only which VST3 SDK, and that tells those up to 7.0.5.
bool framesSysexItself(const Plugin& plugin, sb::IPluginFactory& factory);

}  // namespace trimpot::vst3
