#pragma once

#include "hosting/host.h"
#include "project/habits.h"

namespace trimpot {

/// [main] Answers by playing one signal through new instances that were started in different ways. A plugin that never
/// sounds the same twice shows few habits. Instances can share state, so no render may use this process.
Habits tryHabits(Host& host, const HabitQuestion& question);

}  // namespace trimpot
