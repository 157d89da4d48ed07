#pragma once

#include "hosting/plugin_instance.h"

namespace trimpot {

/// Sets parameters by name and displayed text, in order, and gives the values that should hold afterwards.
std::vector<Mailbox::Setting> applySettings(PluginInstance& instance, std::span<const Setting> written,
                                            const std::string& folder);

/// Warns of each setting that the plugin does not hold.
void readBack(Plugin& plugin, std::span<const Mailbox::Setting> settings);

}  // namespace trimpot
