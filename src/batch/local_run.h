#pragma once

#include "batch/batch.h"
#include "client/engine.h"

namespace trimpot {

/// Does the batch's pending jobs on this machine, and records them. `watch` is called on this thread many times a
/// second, with the jobs that have ended since; what it throws stops the workers.
void runLocally(Batch& batch, Engine& engine, int workers, int recycleAfter,
                const std::function<void(std::span<const Verdict>)>& watch);

}  // namespace trimpot
