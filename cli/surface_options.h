#pragma once

#include "command.h"
#include "project/project.h"
#include "surface/options.h"

namespace trimpot::cli {

/// `--web`, `--mackie`, `--osc`, and `--layout` for the last plugin of `chain`.
void addSurfaceOptions(Command& command, surface::Options& options, std::vector<PluginSpec>& chain);

}  // namespace trimpot::cli
