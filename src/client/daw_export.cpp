#include "client/daw_export.h"

#include "base/fail.h"
#include "interchange/audibility.h"
#include "interchange/dawproject/writer.h"
#include "interchange/media_files.h"
#include "project/validation.h"
#include "render/open_inputs.h"
#include "timeline/fader.h"
#include "timeline/project_bars.h"
#include "timeline/project_midi.h"

namespace trimpot {
namespace {

// Times in samples mean what they would in a render, whose rate is the first file's.
void settleRate(Project& project, const Warn& warn) {
  MediaFiles media;
  for (std::size_t i = 1; i <= project.tracks.size() && !project.fixesRate; ++i) {
    const Track& track = project.tracks[i % project.tracks.size()];
    const auto clip = std::ranges::find_if(track.clips, [](const Clip& each) { return each.audio.exists(); });
    const auto& path = track.input.exists() || clip == track.clips.end() ? track.input.path : clip->audio.path;
    if (path.empty() || !media.exists(path)) continue;
    project.timing.rate = media.open(path, warn)->format().rate;
    return;
  }
}

std::optional<double> inputSeconds(const Track& track) {
  MediaFiles media;
  if (!media.exists(track.input.path)) return {};
  const auto audio = media.open(track.input.path, [](const Diagnostic&) {});
  return audio->length() ? std::optional(static_cast<double>(*audio->length()) / audio->format().rate) : std::nullopt;
}

void makePortable(PluginSpec& spec, const Track& track, const DawExport& exported, Client& client, const Warn& warn) {
  if (dawproject::isPortable(spec)) return;
  const Timing& timing = exported.project.timing;
  for (WrittenLane& lane : spec.lanes) {
    for (WrittenPoint& point : lane.points) point.time = {secondsOf(point.time, exported.tempo, timing.rate)};
  }
  try {
    spec = client.makePortable(spec, timing, track.midi.messages);
  } catch (const InputError&) {
    if (!spec.bypass) throw;
    spec.initial = {};
    warn({Code::skipped, fmt::format("{}: {} is bypassed and cannot be loaded, so it is left out",
                                     exported.project.placeOf(track, spec.place), spec.plugin)});
  }
}

}  // namespace

ReadOptions readOptions(Client& client, bool skipsUnsupported) {
  const auto locate = [&client](const std::string& plugin) { client.locate(plugin); };
  const auto describe = [&client](const PluginSpec& plugin) {
    return client.describe(plugin, {.timeout = client.supervision.timeout});
  };
  return {.skipsUnsupported = skipsUnsupported, .plugins = {locate, describe}, .warn = client.supervision.warn};
}

DawExport prepareDawExport(Project project, Client& client, const ReadOptions& options) {
  checkStructure(project);
  if (const Phrase unused = project.delivery.names(); !unused.empty())
    options.warn({Code::optionUnused,
                  say("a DAWproject has no place for {}. Give that to the DAW's export", unused.in(FrontEnd::file))});
  settleRate(project, options.warn);
  if (!project.scenes.empty() || !project.controls.empty())
    options.warn({Code::skipped, "a DAWproject holds no scenes and no controls, so they are left out"});
  ProjectInputs inputs{std::move(project)};
  inputs.tracks.resize(inputs.project.tracks.size());
  readProjectMidi(inputs, options.warn);
  DawExport exported{std::move(inputs.project), inputs.silence.tempo};
  auto& tracks = exported.project.tracks;
  exported.project.seconds = std::max(exported.project.seconds, inputs.midiSeconds);
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    Track& track = tracks[i];
    track.midi = {};
    if (auto& midi = inputs.tracks[i].midi) track.midi.messages = std::move(midi->messages);
    std::erase_if(track.clips, [](const Clip& clip) { return !clip.audio.exists(); });
    const auto read = [&, seconds = inputSeconds(track)](PluginSpec spec) {
      spec = withFilesRead(std::move(spec), options.warn, seconds);
      countInBeats(spec.lanes, exported.tempo);
      return spec;
    };
    track.lanes =
        read({.lanes = std::move(track.lanes), .automationFiles = std::exchange(track.automationFiles, {})}).lanes;
    for (PluginSpec& spec : track.chain) {
      withPlace([&] { return exported.project.placeOf(track, spec.place); },
                [&] {
                  spec = read(std::move(spec));
                  makePortable(spec, track, exported, client, options.warn);
                });
    }
  }

  Import imported = importOf(std::move(exported.project));
  imported.obstacles = dawproject::obstaclesToWriting(imported.project);
  markHeard(imported, false);
  reportObstacles(std::move(imported.obstacles), imported.project, options, "written as DAWproject");
  exported.project = std::move(imported.project);
  // A DAW plays a plain chain on a track.
  if (exported.project.isChain()) {
    const auto& chain = exported.project.master().chain;
    const bool isNamed =
        !chain.empty() && chain.front().initial.preset && !chain.front().initial.preset->pluginName.empty();
    if (exported.project.master().name == Project::masterName)
      exported.project.master().name = isNamed ? chain.front().initial.preset->pluginName : "Track 1";
    exported.project.tracks.insert(exported.project.tracks.begin(), Track{Project::masterName});
  }
  return exported;
}

}  // namespace trimpot
