#include <algorithm>

#include "api/audio.h"
#include "api/device.h"
#include "base/quantity.h"
#include "io/automation/automation_file.h"
#include "io/input_file.h"
#include "platform/paths.h"
#include "project/options.h"
#include "render/shared_audio.h"
#include "trimpot/mix.h"

namespace trimpot {
namespace {

Warn listenerOf(const RenderOptions& options) {
  if (!options.warn) return warnOnStandardError;
  return [warn = options.warn](const Diagnostic& warning) { warn(warning.in(FrontEnd::library)); };
}

Time timeIn(const char* key, const Mix::Time& time) {
  return withPlace([&] { return option(key); },
                   [&] { return parseTime(time.text.empty() ? formatNumber(time.seconds.count()) : time.text); });
}

void readGain(const std::string& text, double& gain) {
  if (!text.empty()) gain = withPlace([] { return option("gain"); }, [&] { return gainOf(text); });
}

MidiInput midiOf(const std::string& file, const MidiChoice& choice) {
  return {.file = file, .filter = {choice.midiTrack, choice.midiChannel, choice.midiIgnore}};
}

// Turns the library's objects into a project and its arrays.
class ProjectMaker {
 public:
  ProjectMaker(Engine& engine, const RenderOptions& options) : client_(engine, {.warn = listenerOf(options)}) {}

  AudioInput place(const Audio& audio, const char* name) {
    const auto channels = checkedChannels(audio, name);
    if (channels.empty()) return {};
    return arrays_.add(channels, audio.channels.front().size(), audio.rate, name);
  }

  void addMix(const Mix& mix, bool withStems) {
    project.master() = trackOf(mix.master, Project::masterName);
    for (const Mix::Track& track : mix.tracks) {
      project.tracks.push_back(trackOf(track, std::to_string(project.tracks.size())));
      project.tracks.back().returnsAudio = withStems;
    }
    for (const auto& [time, bpm, ramps] : mix.tempo) project.tempo.push_back({timeIn("tempo", time), bpm, ramps});
    for (const auto& [time, numerator, denominator] : mix.signatures)
      project.signatures.push_back({timeIn("signatures", time), numerator, denominator});
    project.fixesRate = mix.rate.has_value();
    project.timing.rate = mix.rate.value_or(project.timing.rate);
  }

  Report render(const RenderOptions& options) {
    Track& master = project.master();
    if (MidiInput midi = midiOf(options.midiFile, options.midiChoice); midi.exists() || !midi.filter.empty()) {
      if (master.midi.exists()) fail("the master has MIDI, and so have the options. Give it once");
      master.midi = std::move(midi);
    }
    master.returnsAudio = true;
    project.sidechain = place(options.sidechain, "the sidechain");
    project.plotFile = options.plotFile;
    project.timing = {.rate = project.timing.rate,
                      .block = options.block,
                      .resolution = options.resolution,
                      .split = options.split,
                      .timeout = options.timeout.count(),
                      .pace = options.pace};
    project.bpm = options.bpm;
    if (options.tail) project.tail = options.tail->count();
    return client_.render(project, arrays_);
  }

  Audio fetch(const SharedAudio& shared) {
    Audio output{shared.rate};
    for (const float* channel : channelsOf(client_.audio(), shared))
      output.channels.emplace_back(channel, channel + shared.frames);
    return output;
  }

  Project project;

 private:
  Clip clipOf(const Mix::Clip& given) {
    Clip clip{.audio = place(given.audio, "a clip"),
              .midi = midiOf(given.midiFile, given.midiChoice),
              .start = timeIn("start", given.start),
              .offset = timeIn("offset", given.offset),
              .fadeIn = timeIn("fade_in", given.fadeIn),
              .fadeOut = timeIn("fade_out", given.fadeOut),
              .loops = given.loop};
    if (clip.audio.exists() && !given.file.empty()) fail("a clip has audio and a file. Give one of them");
    clip.audio.path = given.file;
    if (!clip.audio.exists() && !clip.midi.exists()) fail("a clip is empty. Give it audio, a file or a midiFile");
    if (given.duration) clip.duration = timeIn("duration", *given.duration);
    readGain(given.gain, clip.gain);
    return clip;
  }

  static PluginSpec specOf(const Mix::Insert& insert) {
    PluginSpec spec = DeviceAccess::specOf(insert.device);
    spec.sidechain = insert.sidechain;
    spec.mix = insert.mix.value_or(spec.mix);
    spec.bypass = insert.bypass;
    for (const auto& [bus, track] : insert.buses) spec.buses.push_back({bus, "", track});
    return spec;
  }

  Track trackOf(const Mix::Track& given, const std::string& usualName) {
    Track track{.name = given.name.empty() ? usualName : given.name,
                .midi = midiOf(given.midiFile, given.midiChoice),
                .midiFrom = given.midiFrom,
                .pan = given.pan,
                .mute = given.mute,
                .to = given.to,
                .isRouted = given.routed};
    withPlace([&] { return "track " + quote(track.name); },
              [&] {
                track.input = place(given.input, "the input");
                for (const auto& clip : given.clips) track.clips.push_back(clipOf(clip));
                for (const auto& insert : given.chain) track.chain.push_back(specOf(insert));
                readGain(given.gain, track.gain);
                for (const auto& [name, points] : given.automation) track.lanes.push_back(laneOf(name, points));
                for (const auto& [to, gain, pre] : given.sends)
                  readGain(gain, track.sends.emplace_back(Send{.to = to, .isPre = pre}).gain);
              });
    return track;
  }

  Client client_;
  Arrays arrays_;
};

Device* firstDeviceOf(const Mix& mix) {
  if (!mix.master.chain.empty()) return &mix.master.chain.front().device.get();
  const auto track = std::ranges::find_if(mix.tracks, [](const auto& each) { return !each.chain.empty(); });
  return track == mix.tracks.end() ? nullptr : &track->chain.front().device.get();
}

std::map<std::string, Audio> renderMix(const Mix& mix, const RenderOptions& options, bool withStems) {
  return inLibrary([&] {
    // A device's worker has its module loaded already.
    Engine own(workerProgram());
    Device* device = firstDeviceOf(mix);
    ProjectMaker maker(device ? DeviceAccess::engineOf(*device) : own, options);
    maker.addMix(mix, withStems);
    const Report report = maker.render(options);
    std::map<std::string, Audio> outputs;
    outputs[maker.project.master().name] = maker.fetch(report.shared.value());
    for (const auto& stem : report.stems) outputs[stem.track] = maker.fetch(stem.shared.value());
    return outputs;
  });
}

}  // namespace

Audio render(const Devices& chain, const Audio& input, const RenderOptions& options) {
  return inLibrary([&] {
    if (chain.empty()) fail("the chain is empty. Give at least one plugin");
    ProjectMaker maker(DeviceAccess::engineOf(chain.front()), options);
    Track& master = maker.project.master();
    for (const Device& device : chain) master.chain.push_back(DeviceAccess::specOf(device));
    master.input = maker.place(input, "the input");
    maker.project.timing.rate = input.rate;
    return maker.fetch(maker.render(options).shared.value());
  });
}

Audio render(Device& device, const Audio& input, const RenderOptions& options) {
  return render(Devices{device}, input, options);
}

Audio render(const Mix& mix, const RenderOptions& options) {
  return std::move(renderMix(mix, options, false).begin()->second);
}

std::map<std::string, Audio> renderStems(const Mix& mix, const RenderOptions& options) {
  return renderMix(mix, options, true);
}

}  // namespace trimpot
