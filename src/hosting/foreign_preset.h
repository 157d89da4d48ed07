#pragma once

#include "hosting/plugin_instance.h"

namespace trimpot {

/// Gives a plugin its sound from another program's file, and leaves it inactive. Throws if the plugin does not take
/// it, or if nothing changes. Gives `program` back, unless that named a sound of the file.
std::string loadForeignPreset(PluginInstance& instance, const Preset& preset, const std::string& file,
                              const std::string& program);

}  // namespace trimpot
