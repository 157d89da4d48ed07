#pragma once

#include "plugin/plugin.h"

namespace trimpot::clap {

constexpr const char* formatName = "clap";

/// Throws `InputError` if the file is no CLAP module, and `PluginError` if it refuses to start.
std::unique_ptr<Module> openModule(const ModulePath& path, HostContext& context);

}  // namespace trimpot::clap
