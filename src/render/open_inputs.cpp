#include "render/open_inputs.h"

#include <algorithm>
#include <set>

#include "interchange/media_files.h"
#include "interchange/presets/preset_reader.h"
#include "io/audio/audio_file.h"
#include "io/automation/automation_file.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "render/shared_audio.h"
#include "timeline/clip_placer.h"
#include "timeline/pass_source.h"
#include "timeline/project_bars.h"
#include "timeline/project_midi.h"

namespace trimpot {
namespace {

void readLanes(std::vector<AutomationFile>& files, std::vector<WrittenLane>& into, const Warn& warn,
               std::optional<double> inputSeconds) {
  for (const auto& [path, parameter] : std::exchange(files, {})) {
    auto lanes =
        parameter.empty() ? readAutomation(path, warn, inputSeconds) : readCurve(parameter, path, warn, inputSeconds);
    // No error, since a recording in which nothing was touched is such a file.
    if (lanes.empty()) warn({Code::laneEmpty, fmt::format("{}: the file holds no points, so it moves nothing", path)});
    std::ranges::move(lanes, std::back_inserter(into));
  }
}

void readPresetFile(PluginSpec& spec) {
  if (!spec.presetFile.empty()) {
    spec.initial.preset = readPreset(spec.presetFile);
    spec.initial.presetName = std::exchange(spec.presetFile, {});
  }
  // No state undoes what system exclusive messages did, and Dexed takes only part of a bank soon after a state.
  if (const auto& preset = spec.initial.preset;
      preset && std::ranges::count(preset->sounds, ForeignSound::Form::sysex, &ForeignSound::form) > 0)
    spec.reuses = false;
}

std::unique_ptr<AudioSource> openAsItIs(const AudioInput& input, WorkerSide& side, MediaFiles& media,
                                        const Warn& warn) {
  if (input.shared) return std::make_unique<SharedSource>(side.audio(), *input.shared, &side);
  if (input.path == "-") return openAudio(side.standardInput(), "standard input", warn);
  return media.open(input.path, warn);
}

std::unique_ptr<AudioSource> atRate(std::unique_ptr<AudioSource> source, int rate, const std::string& name) {
  if (source->format().rate == rate) return source;
  return withPlace([&] { return name; }, [&] { return resampled(std::move(source), rate); });
}

// A file that many clips or tracks share would tell of its damage again and again.
Warn onceEach(const Warn& warn) {
  return [warn, told = std::make_shared<std::set<std::string>>()](const Diagnostic& warning) {
    if (told->insert(warning.in(FrontEnd::command)).second) warn(warning);
  };
}

class InputOpener {
 public:
  InputOpener(Project project, WorkerSide& side, const Warn& warn)
      : inputs_{std::move(project)}, project_(inputs_.project), side_(side), warn_(onceEach(warn)) {}

  ProjectInputs open() {
    if (!project_.timing.offline && !project_.delivery.empty())
      warn_({Code::optionUnused,
             say("a live run plays to its ports, so it makes no use of {}", project_.delivery.names())});
    if (!project_.isChain()) allowManyOpenFiles();
    const std::size_t count = project_.tracks.size();
    inputs_.tracks.resize(count);
    // The master comes last, as it does in a file.
    for (std::size_t i = 1; i <= count; ++i) inTrack(i % count, [&] { openInput(i % count); });
    inputs_.sampleFormat = project_.sampleFormat.value_or(first_ ? first_->samples : SampleFormat::float32);
    if (project_.sidechain.exists())
      inputs_.sidechain =
          atRate(openAsItIs(project_.sidechain, side_, *media_, warn_), rate(), project_.sidechain.path);
    readProjectMidi(inputs_, warn_);
    if (!project_.passes.empty()) withPlace([&] { return project_.file; }, [&] { placePasses(); });
    ClipPlacer placer(project_, inputs_.silence.tempo, [this](const AudioInput& input) { return openerOf(input); });
    for (std::size_t i = 0; i < count; ++i) {
      Track& track = project_.tracks[i];
      openClips(i, placer);
      const auto seconds = inputSeconds(i);
      inTrack(i, [&] {
        readLanes(track.automationFiles, track.lanes, warn_, seconds);
        countInBeats(track.lanes, inputs_.silence.tempo);
      });
      for (PluginSpec& spec : track.chain) {
        withPlace([&, place = spec.place] { return project_.placeOf(track, place); },
                  [&] {
                    spec = withFilesRead(std::move(spec), warn_, seconds);
                    countInBeats(spec.lanes, inputs_.silence.tempo);
                  });
      }
    }
    return std::move(inputs_);
  }

 private:
  int rate() const { return project_.timing.rate; }
  void inTrack(std::size_t track, const std::function<void()>& work) const {
    withPlace([&] { return project_.placeOf(project_.tracks[track]); }, work);
  }

  std::optional<double> inputSeconds(std::size_t track) const {
    const auto length =
        project_.tracks[track].input.exists() ? inputs_.tracks[track].audio.front()->length() : std::nullopt;
    return length ? std::optional(static_cast<double>(*length) / rate()) : std::nullopt;
  }

  std::unique_ptr<AudioSource> openFirstTime(const AudioInput& input) {
    auto source = openAsItIs(input, side_, *media_, warn_);
    if (!first_ && !project_.fixesRate) project_.timing.rate = source->format().rate;
    if (!first_) first_ = source->format();
    if (project_.isChain() && project_.master().clips.empty()) inputs_.metadata = source->metadata();
    return atRate(std::move(source), rate(), input.path);
  }

  void openInput(std::size_t index) {
    const Track& track = project_.tracks[index];
    if (track.input.exists()) inputs_.tracks[index].audio.push_back(openFirstTime(track.input));
    if (track.input.exists() && !project_.timing.offline) {
      const bool isPipe = !track.input.shared && (track.input.path == "-" ||
                                                  (pathExists(track.input.path) && fileKey(track.input.path).empty()));
      inputs_.tracks[index].openers.push_back(isPipe ? AudioOpener() : openerOf(track.input));
    }
    const auto clip = std::ranges::find_if(track.clips, [](const Clip& each) { return each.audio.exists(); });
    if (!first_ && clip != track.clips.end()) openFirstTime(clip->audio);
  }

  AudioOpener openerOf(const AudioInput& input) {
    return [input, &side = side_, media = media_, rate = rate(), warn = warn_] {
      return atRate(openAsItIs(input, side, *media, warn), rate, input.path);
    };
  }

  void openClips(std::size_t index, ClipPlacer& placer) {
    const Track& track = project_.tracks[index];
    std::vector<PlacedClip> placed;
    for (const Clip& clip : track.clips) {
      if (clip.audio.exists())
        placed.push_back(
            withPlace([&] { return project_.placeOf(track, clip.place); }, [&] { return placer.place(clip); }));
    }
    for (const PlacedClip& each : placed) inputs_.clipsEnd = std::max(inputs_.clipsEnd, inputs_.passes ? 0 : each.end);
    if (placed.empty()) return;
    auto& opened = inputs_.tracks[index];
    if (project_.timing.offline && !inputs_.passes) return opened.audio.push_back(playClips(std::move(placed), rate()));
    AudioOpener open = [placed = std::move(placed), rate = rate()] { return playClips(placed, rate); };
    if (const auto& passes = inputs_.passes)
      open = [open, passes] { return std::make_unique<PassSource>(open(), open, *passes, passes->last().at); };
    opened.audio.push_back(open());
    opened.openers.push_back(std::move(open));
  }

  void placePasses() {
    inputs_.passes = std::make_shared<Playhead>(placedPasses(project_, inputs_.silence.tempo));
    inputs_.midiSeconds = std::max(inputs_.midiSeconds, static_cast<double>(inputs_.passes->last().at) / rate());
  }

  ProjectInputs inputs_;
  Project& project_;
  WorkerSide& side_;
  std::shared_ptr<MediaFiles> media_ = std::make_shared<MediaFiles>();

  Warn warn_;
  std::optional<AudioFormat> first_;
};

}  // namespace

PluginSpec withFilesRead(PluginSpec spec, const Warn& warn, std::optional<double> inputSeconds) {
  readPresetFile(spec);
  readLanes(spec.automationFiles, spec.lanes, warn, inputSeconds);
  return spec;
}

void readPresetFiles(Project& project) {
  for (Track& track : project.tracks) {
    for (PluginSpec& spec : track.chain) {
      const auto path =
          spec.presetFile.substr(spec.presetFile.starts_with(rawPresetPrefix) ? rawPresetPrefix.size() : 0);
      if (path == "-" || (!path.empty() && !isFolder(path) && fileKey(path).empty())) continue;
      withPlace([&] { return project.placeOf(track, spec.place); }, [&] { readPresetFile(spec); });
    }
  }
}

ProjectInputs openInputs(Project project, WorkerSide& side, const Warn& warn) {
  return InputOpener(std::move(project), side, warn).open();
}

}  // namespace trimpot
