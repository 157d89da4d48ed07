#pragma once

#include "engine/shelf.h"
#include "platform/worker_side.h"
#include "render/job.h"

namespace trimpot {

/// Does a job in this process: files in, files out. No file appears until all are complete. The plugins are left in
/// `remains`, to be unloaded once the result is safe. [main]
Report renderJob(Shelf& shelf, WorkerSide& side, const Job& job, std::shared_ptr<void>& remains);

}  // namespace trimpot
