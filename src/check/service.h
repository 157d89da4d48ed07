// The inside of the workers in which rules run.
#pragma once

#include "check/trial.h"
#include "platform/worker_side.h"

namespace trimpot::check {

/// The argument that makes the command such a worker.
constexpr const char* workerRole = "check-worker";

/// Plays the plugin as it loads. It is tried before the rules that need audio, and reports as `crash`.
const Rule& audioProbe();

/// Answers each `Task`.
void serveTasks(WorkerSide& side, const Trial::OpenEditor& openEditor = {});

}  // namespace trimpot::check
