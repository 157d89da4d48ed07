// Reads what a project names.
#pragma once

#include "base/fail.h"
#include "platform/worker_side.h"
#include "timeline/project_inputs.h"

namespace trimpot {

/// `spec` with its preset and automation files read into it. `inputSeconds` is for times such as "50%".
PluginSpec withFilesRead(PluginSpec spec, const Warn& warn, std::optional<double> inputSeconds = {});

/// Throws `InputError`, with its track's place, for any file that cannot be used.
ProjectInputs openInputs(Project project, WorkerSide& side, const Warn& warn);

/// Reads those that could be read again, which leaves out pipes.
void readPresetFiles(Project& project);

}  // namespace trimpot
