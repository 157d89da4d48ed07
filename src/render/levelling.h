#pragma once

#include "analysis/level_goal.h"
#include "io/audio/spool.h"
#include "render/audio_output.h"

namespace trimpot {

/// Writes `sound`, which `meter` has heard, at the one gain that brings this output to the goal. Where its format may
/// change the levels, it is first written on trial and measured.
Report::Level writeAtLevel(const AudioSpool& sound, const analysis::LoudnessMeter& meter,
                           const analysis::LevelGoal& goal, AudioOutput& output, const Warn& warn);

}  // namespace trimpot
