#include "render/job_inputs.h"

#include <algorithm>

#include "formats/preset_file.h"
#include "io/audio/audio_file.h"
#include "io/automation/automation_file.h"
#include "io/midi/midi_file.h"
#include "model/mpe.h"
#include "render/shared_audio.h"

namespace trimpot {

Recipe readRecipe(const PluginJob& job, const Warn& warn) {
  Recipe recipe = job.recipe;
  if (!job.presetFile.empty()) {
    recipe.initial.preset = readPreset(job.presetFile);
    recipe.initial.presetName = job.presetFile;
  }
  for (const auto& file : job.automationFiles) {
    auto lanes = readAutomation(file);
    // No error, since a recording in which nothing was touched is such a file.
    if (lanes.empty()) warn(fmt::format("{}: the file holds no points, so it moves nothing", file));
    std::ranges::move(lanes, std::back_inserter(recipe.lanes));
  }
  return recipe;
}

std::vector<Recipe> readRecipes(const Job& job, const Warn& warn) {
  std::vector<Recipe> recipes;
  recipes.reserve(job.chain.size());
  for (const auto& stage : job.chain) recipes.push_back(readRecipe(stage, warn));
  return recipes;
}

MidiSequence readSequence(const Job& job, const Warn& warn) {
  MidiSequence sequence;
  if (job.midiFile.empty()) {
    sequence.tempo.setTempo(0, job.bpm);
    sequence.messages = job.midi;
    std::ranges::stable_sort(sequence.messages, {}, &MidiMessage::seconds);
    if (!job.midi.empty()) sequence.seconds = sequence.messages.back().seconds;
  } else {
    sequence = readMidi(job.midiFile, job.bpm, warn);
  }
  if (job.mpeZone) {
    const auto setup = mpeSetup(*job.mpeZone);
    sequence.messages.insert(sequence.messages.begin(), setup.begin(), setup.end());
  }
  return sequence;
}

std::unique_ptr<AudioSource> openInputAudio(const AudioInput& input, WorkerSide& side, const Warn& warn) {
  if (input.shared) return sharedSource(side.audio(), *input.shared);
  if (input.path == "-") return openAudio(side.standardInput(), "standard input", warn);
  return input.path.empty() ? nullptr : openAudio(input.path, warn);
}

std::unique_ptr<AudioSource> atRate(std::unique_ptr<AudioSource> source, int rate, const std::string& name) {
  if (!source || source->format().rate == rate) return source;
  return withPlace([&] { return name; }, [&] { return resampled(std::move(source), rate); });
}

}  // namespace trimpot
