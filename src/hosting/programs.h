#pragma once

#include "hosting/plugin_instance.h"

namespace trimpot {

/// Loads the factory program that a user calls "Name" or "Folder/Name", and leaves the plugin inactive.
void chooseProgram(PluginInstance& instance, const std::string& name);

}  // namespace trimpot
