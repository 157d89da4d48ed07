#pragma once

#include "plugin/plugin.h"
#include "project/plugin_spec.h"

namespace trimpot {

/// If the setting names one of the plugin's file parameters: hands it the file, and gives the setting with its symbol
/// and an absolute path. Throws `InputError` if the file cannot be read, or if the name is a slip for such a parameter.
std::optional<Setting> applyFileSetting(Plugin& plugin, const Setting& setting, const std::string& folder = {});

}  // namespace trimpot
