#pragma once

#include "engine/driver.h"

namespace trimpot {

/// Gives an inactive plugin its preset, program and settings, and leaves it inactive. Each name and value is read as
/// the plugin stands after those before it. Gives the values that the settings came to.
std::vector<Mailbox::Setting> applyPatch(Driver& driver, const Patch& patch);

/// Warns of each value that the plugin does not hold as it was set.
void readBack(Plugin& plugin, std::span<const Mailbox::Setting> settings);

/// The plugin's state. For one that saves none, its values if `orValues`, and else a `PluginError`.
Preset presetOf(Plugin& plugin, bool orValues);

}  // namespace trimpot
