#pragma once

#include "hosting/habit_book.h"
#include "timeline/automated_plugin.h"

namespace trimpot {

/// [main, before the first block] Finds those of the plugin's habits that matter to this job, and allows for them or
/// warns of them. The other arguments are those that it was made with.
void allowForHabits(AutomatedPlugin& automated, HabitBook& book, const PluginSpec& spec, const MidiSequence& sequence,
                    const Wiring& wiring);

}  // namespace trimpot
