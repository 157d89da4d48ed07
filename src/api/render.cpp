#include <algorithm>

#include "api/audio.h"
#include "api/device.h"
#include "api/library_job.h"
#include "io/automation/automation_file.h"
#include "io/input_file.h"
#include "platform/paths.h"
#include "project/options.h"
#include "trimpot/delivery.h"

namespace trimpot {
namespace {

Time timeIn(const char* key, const Mix::Time& time) {
  return withPlace([&] { return option(key); }, [&] { return parseTime(textOf(time)); });
}

void readGain(const std::string& text, double& gain) {
  if (!text.empty()) gain = withPlace([] { return option("gain"); }, [&] { return gainOf(text); });
}

void readShape(const char* key, const std::string& text, FadeShape& shape) {
  if (!text.empty()) shape = withPlace([&] { return option(key); }, [&] { return fadeShapeOf(text); });
}

class MixJob : public LibraryJob {
 public:
  MixJob(const Mix& mix, bool withStems) {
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

 private:
  Clip clipOf(const Mix::Clip& given) {
    Clip clip{.audio = add(given.audio, "a clip"),
              .midi = midiOf(given.midiFile, given.midi, given.midiChoice),
              .start = timeIn("start", given.start),
              .offset = timeIn("offset", given.offset),
              .fadeIn = timeIn("fade_in", given.fadeIn),
              .fadeOut = timeIn("fade_out", given.fadeOut),
              .loops = given.loop,
              .rate = given.rate,
              .stretch = given.stretch,
              .pitch = given.pitch,
              .reverses = given.reverse,
              .matrix = given.matrix};
    if (clip.audio.exists() && !given.file.empty()) fail("a clip has audio and a file. Give one of them");
    clip.audio.path = given.file;
    if (!clip.audio.exists() && !clip.midi.exists()) fail("a clip is empty. Give it audio, a file, a midiFile or midi");
    if (given.duration) clip.duration = timeIn("duration", *given.duration);
    readGain(given.gain, clip.gain);
    readShape("fade_in_shape", given.fadeInShape, clip.fadeInShape);
    readShape("fade_out_shape", given.fadeOutShape, clip.fadeOutShape);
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
                .midi = midiOf(given.midiFile, given.midi, given.midiChoice),
                .mpeZone = given.mpe,
                .pan = given.pan,
                .mute = given.mute,
                .to = given.to,
                .isRouted = given.routed,
                .matrix = given.matrix};
    if (!given.midiFrom.empty()) track.midiFrom = {given.midiFrom};
    withPlace([&] { return "track " + quote(track.name); },
              [&] {
                track.input = add(given.input, "the input");
                for (const auto& clip : given.clips) track.clips.push_back(clipOf(clip));
                for (const auto& insert : given.chain) track.chain.push_back(specOf(insert));
                readGain(given.gain, track.gain);
                for (const auto& [name, points] : given.automation) track.lanes.push_back(laneOf(name, points));
                for (const auto& [to, gain, pre] : given.sends)
                  readGain(gain, track.sends.emplace_back(Send{.to = to, .isPre = pre}).gain);
              });
    return track;
  }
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
    MixJob job(mix, withStems);
    job.apply(options);
    Client client(device ? DeviceAccess::engineOf(*device) : own, supervisionOf(options));
    return job.render(client);
  });
}

}  // namespace

Audio render(const Devices& chain, const Audio& input, const RenderOptions& options) {
  return inLibrary([&] {
    const LibraryJob job(chain, input, options);
    Engine& engine = DeviceAccess::engineOf(chain.front());
    const bool isAlone = !engine.isBusy();
    Client client(engine, supervisionOf(options));
    client.supervision.spins = isAlone;
    return std::move(job.render(client).begin()->second);
  });
}

Audio render(Device& device, const Audio& input, const RenderOptions& options) {
  return render(Devices{device}, input, options);
}

Audio render(const Mix& mix, const RenderOptions& options) {
  return std::move(renderMix(mix, options, false).begin()->second);
}

std::vector<WrittenFile> renderFile(const Mix& mix, const std::vector<std::string>& outputs,
                                    const RenderOptions& options, const WriteOptions& encoding) {
  return inLibrary([&] {
    Engine own(workerProgram());
    Device* device = firstDeviceOf(mix);
    MixJob job(mix, false);
    job.apply(options);
    return job.write(device ? DeviceAccess::engineOf(*device) : own, outputs, options, encoding);
  });
}

std::map<std::string, Audio> renderStems(const Mix& mix, const RenderOptions& options) {
  return renderMix(mix, options, true);
}

}  // namespace trimpot
