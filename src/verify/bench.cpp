#include "verify/bench.h"

#include "platform/paths.h"
#include "project/validation.h"
#include "render/shared_audio.h"

namespace trimpot::verify {
namespace {

void refusePipes(const Project& job) {
  for (const auto& path : job.inputFiles()) {
    if (path == "-" || (pathExists(path) && !isFolder(path) && fileKey(path).empty()))
      fail("{}: a pipe can be read only once, and verify renders many times. Give a file", path);
  }
}

// A bus that goes to a file goes to a track of its own instead, which nothing else hears.
std::vector<Track> tracksForBuses(Project& job) {
  std::vector<Track> added;
  for (Track& track : job.tracks) {
    for (PluginSpec& plugin : track.chain) {
      for (BusRoute& bus : plugin.buses) {
        if (bus.file.empty()) continue;
        bus.track = std::exchange(bus.file, {});
        added.push_back({.name = bus.track, .isRouted = false, .returnsAudio = true});
      }
    }
  }
  return added;
}

}  // namespace

Bench::Bench(Client& client, const Arrays& arrays)
    : client_(client), arrays_(arrays), listener_(client.supervision.warn) {
  client_.supervision.warn = [this](const Diagnostic& warning) { warnings_.push_back(warning); };
}

Bench::~Bench() { client_.supervision.warn = listener_; }

void Bench::tell(const Diagnostic& warning) const {
  if (listener_) listener_(warning);
}

Project Bench::prepared(Project job) {
  checkProject(job);
  refusePipes(job);
  client_.supervision.timeout = job.timing.timeout;
  locatePlugins(job, [this](const std::string& plugin) { return client_.locate(plugin); });
  for (const Diagnostic& warning : warnings_) tell(warning);

  job.output = job.plotFile = job.metersFile = {};
  job.moreOutputs.clear();
  if (const Delivery unused = std::exchange(job.delivery, {}); !unused.empty())
    tell({Code::optionUnused,
          say("verify compares the plugins' own output from its first sound on, so it makes no use of {}",
              unused.names())});
  job.sampleFormat.reset();
  for (Track& track : job.tracks) {
    track.returnsAudio = track.returnsAudio || &track == &job.master() || !track.output.empty();
    track.output = track.midiOutput = {};
  }
  for (Track& track : tracksForBuses(job)) job.tracks.push_back(std::move(track));
  return job;
}

analysis::Sound Bench::render(const Project& job) {
  ++renders_;
  warnings_.clear();
  const Report report = client_.render(job, arrays_);
  analysis::Sound sound{report.format.rate};
  const auto add = [&](const SharedAudio& audio) {
    const auto first = std::min<std::size_t>(std::llround(job.timing.excerpt.value().from * audio.rate), audio.frames);
    for (int i = 0; i < audio.channels; ++i) {
      const float* channel = channelOf(client_.audio(), audio, i);
      sound.channels.emplace_back(channel + first, channel + audio.frames);
    }
  };
  add(report.shared.value());
  for (const Report::Stem& stem : report.stems) add(stem.shared.value());
  return sound;
}

}  // namespace trimpot::verify
