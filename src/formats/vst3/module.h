#pragma once

#include "plugin/plugin.h"

namespace trimpot::vst3 {

constexpr const char* formatName = "vst3";

/// Throws `InputError` if the file is no VST3 module, and `PluginError` if it refuses to start.
std::unique_ptr<Module> openModule(const ModulePath& path, HostContext& context);

}  // namespace trimpot::vst3
