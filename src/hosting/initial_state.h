#pragma once

#include "hosting/lineup.h"
#include "hosting/settings.h"

namespace trimpot {

/// Both leave the plugin inactive. [main]
void loadSound(PluginInstance& instance, const StartingSound& sound);
std::unique_ptr<PluginInstance> withSound(std::unique_ptr<Plugin> plugin, const StartingSound& sound,
                                          const Timing& timing);

/// Gives an inactive plugin its preset, program and settings, and leaves it inactive. The caller must bring the
/// settings to rest.
Settings applyInitialState(PluginInstance& instance, const InitialState& initial);

/// The plugin's state. For one that saves none, its values if `orValues`, and else a `PluginError`.
Preset presetOf(Plugin& plugin, bool orValues);

}  // namespace trimpot
