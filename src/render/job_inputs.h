// Reads what a job names.
#pragma once

#include <memory>

#include "base/fail.h"
#include "platform/worker_side.h"
#include "project/job.h"

namespace trimpot {

/// The job's recipe, with its preset and automation files read into it.
Recipe readRecipe(const PluginJob& job, const Warn& warn);

/// The same for each plugin of a chain.
std::vector<Recipe> readRecipes(const Job& job, const Warn& warn);

/// The job's MIDI and tempo, after the messages that set up its MPE zone.
MidiSequence readSequence(const Job& job, const Warn& warn);

/// Null if there is no such input.
std::unique_ptr<AudioSource> openInputAudio(const AudioInput& input, WorkerSide& side, const Warn& warn);

/// `source` itself if it has that rate or is null. `name` is for messages.
std::unique_ptr<AudioSource> atRate(std::unique_ptr<AudioSource> source, int rate, const std::string& name);

}  // namespace trimpot
