#pragma once

#include "base/diagnostic.h"
#include "project/habits.h"

namespace trimpot {

/// It serves the same requests as any worker. The name tells it apart in a list of processes.
constexpr const char* spareWorkerRole = "spare-worker";

/// Has a worker of its own try the plugin, unless the user's cache holds the answer to this very question for this very
/// build. If the plugin fails there, that is a warning, and it has no habits.
Habits learnInSpareWorker(const HabitQuestion& question, const Warn& warn);

}  // namespace trimpot
