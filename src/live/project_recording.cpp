#include "live/project_recording.h"

#include "hosting/initial_state.h"
#include "io/midi/midi_file.h"
#include "live/recorded_curve.h"
#include "live/rescue.h"
#include "model/mpe.h"
#include "model/notes.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot::live {
namespace {

// With passes, MIDI files no longer set the tempo, so the project must have what they gave it.
void writeOutTempo(const TempoMap& tempo, Project& project) {
  if (!project.tempo.empty()) return;
  auto changes = tempo.changes();
  changes.insert(changes.begin(), 0);
  project.setsBpm = false;
  project.signatures.clear();
  std::pair signature(4, 4);
  for (const double seconds : changes) {
    const MusicalTime music = tempo.at(seconds + 1e-12);
    const Time time{tempo.at(seconds).beats, Time::Unit::beats};
    if (project.tempo.empty() || project.tempo.back().bpm != music.bpm) project.tempo.push_back({time, music.bpm});
    if (const std::pair now(music.numerator, music.denominator); std::exchange(signature, now) != now)
      project.signatures.push_back({time, now.first, now.second});
  }
}

}  // namespace

ProjectRecording::ProjectRecording(std::string path, const Project& anchored, const LiveJob& job,
                                   const ProjectInputs& inputs, ProjectGraph& graph, Player& player, Rig& rig,
                                   const Playhead& playhead, SharedMemory& arrays)
    : path_(std::move(path)),
      inputs_(inputs),
      graph_(graph),
      player_(player),
      rig_(rig),
      playhead_(playhead),
      arrays_(arrays),
      repeats_(job.repeatsInputs()),
      capture_(player.capture()),
      taken_(anchored.inputFiles()) {
  requireWritableProject(path_);
  takeProject(anchored);
  for (LivePlugin& plugin : rig.plugins()) takePlugin(plugin);
  for (Ring& ring : capture_.inputs)
    audio_.emplace_back(ring, pathBeside(path_, "input", ".wav", taken_), start_.timing.rate);
  for (std::size_t i = 0; i < graph.ports().inputs.size(); ++i) {
    const auto input = std::ranges::find(audio_, graph.ports().inputs[i]->width(), &RecordedInput::width);
    start_.tracks[graph.ports().inputTracks[i]].input.path = input->path();
  }
  if (!graph.ports().sidechains.empty())
    graph.context().warn({Code::recordingIncomplete,
                          say("{}: what comes in at the sidechain's ports is not recorded", option("sidechain"))});
  const auto saveNews = [this](bool hasFailed) {
    const bool hasNews = catchUp();
    const bool isStale = std::exchange(savedVersion_, version()) != version();
    if (hasChanged() && (hasNews || isStale || hasFailed || playhead_.hasMoved() || repeats_)) save(player_.clock());
  };
  thread_.emplace(saveNews, graph.context().warn);
}

ProjectRecording::~ProjectRecording() {
  if (!thread_) return;
  thread_.reset();
  try {
    catchUp();
    if (hasChanged()) save(player_.clock());
  } catch (const InputError& error) {
    graph_.context().warn({Code::recordingIncomplete, error.what()});
  }
}

// The files are as they were written, and all else as it was read and is played.
void ProjectRecording::takeProject(const Project& anchored) {
  const Project& played = inputs_.project;
  start_ = {.tracks = anchored.tracks,
            .sidechain = anchored.sidechain,
            .tempo = played.tempo,
            .signatures = played.signatures,
            .bpm = played.bpm,
            .setsBpm = played.setsBpm,
            .timing = played.timing,
            .fixesRate = true,
            .passes = played.passes};
  for (std::size_t i = 0; i < start_.tracks.size(); ++i) {
    Track& track = start_.tracks[i];
    track.output = track.midiOutput = {};
    track.lanes.clear();
    track.automationFiles.clear();
    track.pan = graph_.isWidened(i) ? 0 : played.tracks[i].pan;
    for (PluginSpec& spec : track.chain) {
      std::erase_if(spec.buses, [](const BusRoute& bus) { return !bus.file.empty(); });
      if (spec.initial.preset && !spec.initial.preset->kind.empty()) spec.initial.preset.reset();
    }
  }
  if (Track& master = start_.master(); repeats_ && master.input.exists())
    master.clips.emplace_back(played.master().clips.back()).audio = std::exchange(master.input, {});
}

void ProjectRecording::takePlugin(LivePlugin& plugin) {
  const auto [track, index] = plugin.slot();
  const PluginSpec& played = inputs_.project.tracks[track].chain[index];
  PluginSpec& spec = start_.tracks[track].chain[index];
  spec.bypass = false;
  spec.mix = played.mix;
  spec.lanes.clear();
  spec.automationFiles.clear();
  // A copy, since the preset that it began with may be saved over.
  if (const auto& preset = played.initial.preset; preset && preset->kind.empty()) {
    spec.initial.preset = preset;
  } else if (preset) {
    spec.initial = {presetOf(plugin.plugin(), true)};
  }
  spec.presetFile.clear();
}

// Gives whether anything has ever come in, since the recording then grows with each moment.
bool ProjectRecording::catchUp() {
  for (auto message = capture_.midi.peek(); message; capture_.midi.pop(), message = capture_.midi.peek()) {
    if (MidiFeed::isPlayable(message->bytes))
      addMessage(midi_, static_cast<double>(message->time) / start_.timing.rate, message->bytes);
  }
  for (RecordedInput& input : audio_) input.catchUp();
  return !midi_.empty() || std::ranges::any_of(audio_, &RecordedInput::hasSound);
}

unsigned ProjectRecording::version() const {
  unsigned sum = rig_.mixer().version();
  for (LivePlugin& plugin : rig_.plugins()) sum += plugin.recorder()->recording().version();
  return sum;
}

bool ProjectRecording::hasChanged() const {
  const auto isMoved = [](const Mixer::Curve& curve) {
    return std::ranges::any_of(curve.ramps, [](const ControlCurve::Ramp& ramp) { return ramp.length > 0; });
  };
  const auto isMovedLater = [](const Pass& pass) { return pass.at > 0; };
  return !midi_.empty() || std::ranges::any_of(audio_, &RecordedInput::hasSound) ||
         std::ranges::any_of(playhead_.passes(), isMovedLater) ||
         std::ranges::any_of(rig_.mixer().recorded(), isMoved) ||
         std::ranges::any_of(rig_.plugins(),
                             [](LivePlugin& each) { return each.recorder()->recording().copy().hasChanged(); });
}

void ProjectRecording::addPasses(Project& take, Frames end) const {
  const auto timeOf = [&](Frames frames) { return timeOfSample(frames, take.timing.rate); };
  if (!take.passes.empty()) return;
  for (const auto& [at, from, rolls, loopStart, loopEnd] : playhead_.passes()) {
    if (at >= end) break;
    take.passes.push_back({timeOf(at), timeOf(from), rolls});
    if (rolls && loopEnd > loopStart) take.passes.back().loop = {timeOf(loopStart), timeOf(loopEnd)};
  }
  take.passes.push_back({timeOf(end), timeOf(playhead_.positionAt(end)), false});
  writeOutTempo(inputs_.silence.tempo, take);
  for (std::size_t i = 0; i < take.tracks.size(); ++i) {
    Track& track = take.tracks[i];
    if (track.input.exists() && std::ranges::count(graph_.ports().inputTracks, i) == 0)
      track.clips.insert(track.clips.begin(), {.audio = std::exchange(track.input, {})});
  }
}

void ProjectRecording::addMidi(Project& take, const std::string& path, Frames end, std::vector<std::string>& taken,
                               ProjectTexts& texts) const {
  // So fast that each message keeps its sample.
  constexpr double ticksPerBeat = 32760;
  TempoMap fast;
  fast.setTempo(0, 120 * std::exp2(std::max(std::ceil(std::log2(take.timing.rate / (2 * ticksPerBeat))), 0.0)));
  for (std::size_t i = 0; i < take.tracks.size(); ++i) {
    Track& track = take.tracks[i];
    std::erase_if(track.clips, [](const Clip& clip) { return !clip.audio.exists(); });
    track.midi = {};
    std::vector<MidiMessage> messages;
    if (const auto& written = inputs_.tracks[i].midi) {
      const std::size_t setup = track.mpeZone ? mpeSetup(*track.mpeZone).size() : 0;
      messages = unrolled(std::span(written->messages).subspan(setup), playhead_, end, take.timing.rate);
    }
    if (std::ranges::count(graph_.ports().midiTracks, i) > 0)
      messages.insert(messages.end(), midi_.begin(), midi_.end());
    if (messages.empty()) continue;
    std::ranges::stable_sort(messages, {}, &MidiMessage::seconds);
    track.midi.file = pathBeside(path, track.name, ".mid", taken);
    texts.files[track.midi.file] = encodeMidi(messages, fast);
  }
}

void ProjectRecording::saveTo(const std::string& path, Frames end, ProjectTexts& before) {
  Project take = start_;
  auto taken = taken_;
  ProjectTexts own;
  const bool hasJumped = playhead_.firstJump(end) < end;
  if (playhead_.hasMoved() || repeats_ || !audio_.empty() || !midi_.empty()) {
    addPasses(take, end);
    addMidi(take, path, end, taken, own);
  }
  for (const auto& [track, name, played, ramps] : rig_.mixer().recorded())
    take.tracks[track].lanes.push_back(laneOf(name, heardPoints(*played, ramps, playhead_, end), take.timing.rate));
  for (LivePlugin& plugin : rig_.plugins()) {
    const auto [track, index] = plugin.slot();
    const auto file = pathBeside(path, take.tracks[track].name + " - " + plugin.name(), ".csv", taken);
    const Recording recording = plugin.recorder()->recording().copy();
    if (!recording.hasChanged() && recording.played->empty()) continue;
    own.files[file] = recording.inRunTime(hasJumped);
    take.tracks[track].chain[index].automationFiles = {{file}};
  }
  ProjectTexts texts = projectTexts(take, path);
  texts.files.merge(own.files);
  writeTexts(texts, path, before);
  before = std::move(texts);
}

void ProjectRecording::save(Frames end) {
  try {
    writeArrays(start_, arrays_, path_);
    for (RecordedInput& input : audio_) input.open();
    saveTo(path_, end, saved_);
  } catch (const InputError& error) {
    saved_ = {};
    const auto write = [&](const std::string& place) {
      ProjectTexts none;
      writeArrays(start_, arrays_, place);
      saveTo(place, end, none);
    };
    rescued_ = rescue(fs::path(path_).filename(), write, rescued_);
    fail("{}. {}", error.what(),
         rescued_.empty() ? "No other place took the recording" : "The recording is kept in " + rescued_);
  }
}

void ProjectRecording::warnOfGaps() {
  for (LivePlugin& plugin : rig_.plugins()) {
    if (std::ranges::all_of(*plugin.recorder()->recording().copy().played,
                            [](const auto& lane) { return lane.partOf.has_value(); }))
      continue;
    graph_.context().warn({Code::recordingIncomplete, say("{}: its lanes of modulation and of single voices are "
                                                          "recorded as they were written, and do not follow the passes",
                                                          plugin.name())});
  }
}

void ProjectRecording::finish(Frames end) {
  thread_.reset();
  std::exception_ptr failure;
  try {
    catchUp();
  } catch (const InputError&) {
    failure = std::current_exception();
  }
  if (hasChanged() || !pathExists(path_)) {
    save(end);
  } else {
    graph_.context().warn({Code::recordingEmpty, path_ + ": nothing was moved or played, so the older file stays"});
  }
  if (playhead_.firstJump(end) < end) warnOfGaps();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace trimpot::live
