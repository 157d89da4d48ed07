#pragma once

#include "sdk/vst3.h"
#include "trimpot/kit/plugin.h"

namespace trimpot::kit {

/// Makes a VST3 plugin of an entry, which must outlive it.
Steinberg::IPtr<Steinberg::IPluginFactory> makeVst3Factory(const Entry& entry);

}  // namespace trimpot::kit
