#pragma once

#include "plugin/plugin.h"

namespace trimpot::lv2 {

constexpr const char* formatName = "lv2";

/// Reads the bundle's manifest, and runs none of its code. Throws `InputError` if that is damaged.
std::unique_ptr<Module> openModule(const ModulePath& path, HostContext& context);

}  // namespace trimpot::lv2
