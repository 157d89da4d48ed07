#pragma once

#include "engine/host.h"
#include "platform/worker_side.h"
#include "render/job.h"

namespace trimpot {

/// Does a job in this process: files in, files out. No file appears until all are complete. The plugins are left in
/// `remains`, to be unloaded once the result is safe. [main]
Report renderJob(Host& host, WorkerSide& side, const Job& job, std::shared_ptr<void>& remains);

}  // namespace trimpot
