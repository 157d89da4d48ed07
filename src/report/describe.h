#pragma once

#include "hosting/plugin_instance.h"
#include "project/description.h"

namespace trimpot {

/// An active plugin as it stands. [main]
Description describe(PluginInstance& instance, bool withParameters);

}  // namespace trimpot
