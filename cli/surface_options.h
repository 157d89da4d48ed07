#pragma once

#include "command.h"
#include "project/job.h"
#include "surface/options.h"

namespace trimpot::cli {

/// `--web`, `--mackie`, `--osc`, and `--layout` for the last plugin of `chain`.
void addSurfaceOptions(Command& command, surface::Options& options, std::vector<PluginJob>& chain);

}  // namespace trimpot::cli
