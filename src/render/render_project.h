#pragma once

#include "graph/thread_pool.h"
#include "hosting/instance_pool.h"
#include "platform/worker_side.h"
#include "project/report.h"

namespace trimpot {

/// What a worker keeps from one render to the next.
struct RenderContext {
  WorkerSide& side;
  InstancePool& instances;
  ThreadPool& threads;
  /// Called once the plugins are ready, before anything is played or written.
  std::function<void(const Timing&)> beforePlaying = [](const Timing&) {};
};

/// Renders a project in this process. No file appears until all are complete. The plugins are left in `remains`, to be
/// unloaded once the result is safe. [main]
Report renderProject(const RenderContext& context, Project project, std::shared_ptr<void>& remains);

/// Only prepares it, and tells of its plugins and routing.
Report describeProject(const RenderContext& context, Project project, std::shared_ptr<void>& remains);

}  // namespace trimpot
