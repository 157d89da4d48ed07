#pragma once

#include "hosting/instance_pool.h"
#include "platform/worker_side.h"
#include "project/job.h"

namespace trimpot {

/// Does a job in this process: files in, files out. No file appears until all are complete. The plugins are left in
/// `remains`, to be unloaded once the result is safe. [main]
Report renderJob(InstancePool& pool, WorkerSide& side, const Job& job, std::shared_ptr<void>& remains);

}  // namespace trimpot
