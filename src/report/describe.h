#pragma once

#include "hosting/plugin_instance.h"
#include "project/description.h"
#include "project/report.h"

namespace trimpot {

/// An active plugin as it stands. [main]
Description describe(PluginInstance& instance, bool withParameters, std::span<const Report::Reading> readings = {});

}  // namespace trimpot
