#include "live/live_inputs.h"

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "interchange/media_files.h"
#include "io/audio/audio_file.h"
#include "render/open_inputs.h"

namespace trimpot::live {
namespace {

// The scheduler plays a list, so the passes are written out.
void repeat(MidiSequence& sequence, const Warn& warn) {
  constexpr double longest = 12 * 3600;
  constexpr std::size_t mostMessages = 500'000;
  auto& messages = sequence.messages;
  const std::size_t count = messages.size();
  const double length = sequence.seconds;
  if (count == 0 || length <= 0)
    return warn({Code::optionUnused, say("{}: the MIDI has no length, so it plays once", option("loop"))});
  const auto passes = static_cast<std::size_t>(std::max(
      1.0, std::min(std::ceil(longest / length), static_cast<double>(mostMessages) / static_cast<double>(count))));
  messages.reserve(passes * count);
  for (std::size_t i = count; i < passes * count; ++i) {
    const std::size_t pass = i / count;
    messages.emplace_back(messages[i % count]).seconds += static_cast<double>(pass) * length;
  }
  sequence.seconds = static_cast<double>(passes) * length;
  if (constexpr double hour = 3600; sequence.seconds < hour)
    warn({Code::optionUnused, say("{}: the MIDI is so dense that it repeats only until {}", option("loop"),
                                  formatClock(sequence.seconds))});
}

double secondsIn(const AudioInput& input) {
  if (input.shared) return static_cast<double>(input.shared->frames) / input.shared->rate;
  const auto source = MediaFiles().open(input.path, [](const Diagnostic&) {});
  const auto length = source->length();
  return static_cast<double>(length ? *length : countFrames(*source)) / source->format().rate;
}

bool hasTimeline(const ProjectInputs& inputs) {
  return std::ranges::any_of(inputs.project.tracks, [](const Track& track) {
    return track.hasAudio() || track.hasMidi() || !track.lanes.empty() ||
           std::ranges::any_of(track.chain, [](const PluginSpec& spec) { return !spec.lanes.empty(); });
  });
}

}  // namespace

LiveInputs openLiveInputs(const LiveJob& job, const AudioDevice& device, WorkerSide& side, const Warn& warn) {
  Project project = job.project;
  if (const auto files = project.outputFiles(); !files.empty()) {
    warn({Code::optionUnused, say("a live run plays to its ports, so it does not write {}. {} does", quotedList(files),
                                  phrase({.command = "`trimpot render`", .python = "A render"}))});
  }
  for (Track& track : project.tracks) {
    track.midiOutput.clear();
    for (PluginSpec& spec : track.chain)
      std::erase_if(spec.buses, [](const BusRoute& bus) { return !bus.file.empty(); });
  }
  Frames repeated = 0;
  if (Track& master = project.master(); job.repeatsInputs() && master.input.exists()) {
    repeated = std::llround(secondsIn(master.input) * device.rate());
    master.clips.push_back(
        {.audio = std::exchange(master.input, {}), .duration = Time{limits::seconds}, .loops = true});
  }
  project.timing.rate = device.rate();
  project.timing.block = device.period();
  project.timing.offline = false;
  project.fixesRate = true;

  auto inputs = openInputs(std::move(project), side, warn);
  if (auto& midi = inputs.tracks.front().midi; job.repeatsInputs() && job.project.master().midi.exists()) {
    if (repeated == 0) repeated = inputs.project.timing.frames(midi->seconds);
    repeat(*midi, warn);
  }
  if (job.device.followsTransport && (job.records() || hasTimeline(inputs))) {
    warn({Code::transportDiffers,
          say("{}: the plugins follow JACK's transport, but files, automation and recordings count from the start of "
              "the run",
              option("follow_transport"))});
  }
  return {std::move(inputs), repeated};
}

}  // namespace trimpot::live
