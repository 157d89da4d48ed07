#pragma once

#include "hosting/plugin_instance.h"
#include "project/job.h"

namespace trimpot {

/// An active plugin as it stands. [main]
Description describe(PluginInstance& instance, bool withParameters);

}  // namespace trimpot
