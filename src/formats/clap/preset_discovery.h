#pragma once

#include "plugin/plugin.h"
#include "sdk/clap.h"

namespace trimpot::clap {

/// The presets that the module's providers know for this plugin. Those inside the plugin have no location.
std::vector<Program> discoverPresets(const clap_plugin_entry_t& entry, const PluginInfo& plugin, Pulse& pulse);

}  // namespace trimpot::clap
