// Which other class ids a VST3 plugin replaces.
#pragma once

#include <string>

#include "model/ports.h"
#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// Whether `id` is the plugin's own class id or one that its module lists as compatible, in either byte order.
bool answersTo(const std::string& id, const PluginInfo& plugin, sb::IPluginFactory& factory);

}  // namespace trimpot::vst3
