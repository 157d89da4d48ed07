#pragma once

#include "hosting/settings.h"

namespace trimpot {

/// Gives an inactive plugin its preset, program and settings, and leaves it inactive. Gives the values that the
/// settings came to.
std::vector<Mailbox::Setting> applyInitialState(PluginInstance& instance, const InitialState& initial);

/// The plugin's state. For one that saves none, its values if `orValues`, and else a `PluginError`.
Preset presetOf(Plugin& plugin, bool orValues);

}  // namespace trimpot
