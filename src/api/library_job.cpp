#include "api/library_job.h"

#include "api/audio.h"
#include "api/device.h"
#include "base/quantity.h"
#include "model/notes.h"
#include "render/shared_audio.h"

namespace trimpot {

LibraryJob::LibraryJob(const Devices& chain, const Audio& input, const RenderOptions& options) {
  if (chain.empty()) fail("the chain is empty. Give at least one plugin");
  Track& master = project.master();
  for (const Device& device : chain) master.chain.push_back(DeviceAccess::specOf(device));
  master.input = add(input, "the input");
  project.timing.rate = input.rate;
  apply(options);
}

AudioInput LibraryJob::add(const Audio& audio, const char* name) {
  auto channels = checkedChannels(audio, name);
  if (channels.empty()) return {};
  return arrays.add(std::move(channels), audio.channels.front().size(), audio.rate, name);
}

void LibraryJob::apply(const RenderOptions& options) {
  Track& master = project.master();
  if (auto midi = midiOf(options.midiFile, options.midi, options.midiChoice); midi.exists() || !midi.filter.empty()) {
    if (master.midi.exists()) fail("the master has MIDI, and so have the options. Give it once");
    master.midi = std::move(midi);
  }
  if (options.mpe) master.mpeZone = options.mpe;
  for (const auto& [parameter, value, place] : options.set) {
    if (place >= master.chain.size())
      fail("{}: the chain has no plugin at place {}. Places count from 0", option("set"), place);
    master.chain[place].initial.settings.push_back({parameter, value});
  }
  master.returnsAudio = true;
  if (!options.sidechain.channels.empty()) project.sidechain = add(options.sidechain, "the sidechain");
  project.plotFile = options.plotFile;

  const RenderOptions usual;
  Timing& timing = project.timing;
  if (options.block != usual.block) timing.block = options.block;
  if (options.resolution != usual.resolution) timing.resolution = options.resolution;
  if (options.split != usual.split) timing.split = options.split;
  if (options.timeout != usual.timeout) timing.timeout = options.timeout.count();
  if (options.loadWait != usual.loadWait) timing.loadWait = options.loadWait.count();
  if (options.bpm != usual.bpm) std::tie(project.bpm, project.setsBpm) = std::pair(options.bpm, true);
  if (options.pace) timing.pace = options.pace;
  if (options.preroll) timing.preroll = options.preroll->count();
  if (options.wrapTail && (options.tail || options.duration))
    fail("{} goes on until it is silent, and keeps the input's length. Leave out tail and duration", wrapOption());
  Delivery& delivery = project.delivery;
  if (options.tail || options.duration || options.wrapTail) {
    project.tail = options.tail ? std::optional(options.tail->count()) : std::nullopt;
    delivery.wraps = options.wrapTail;
  }
  if (options.loudness) delivery.loudness = options.loudness;
  if (options.truePeak) delivery.truePeak = options.truePeak;
  if (options.from) delivery.from = textOf(*options.from);
  if (options.to) delivery.to = textOf(*options.to);
  if (!options.frameRate.empty()) delivery.frameRate = options.frameRate;
  if (options.outputRate) delivery.rate = options.outputRate;
  duration = options.duration;
  if (!duration) return;
  if (options.tail)
    fail("{} is the whole length, so it leaves no room for a tail. Give one of them", option("duration"));
  if (!(duration->count() >= 0)) fail("{} is {} s. Give a length", option("duration"), duration->count());
  project.seconds = duration->count();
  project.tail = 0;
  if (!delivery.from.empty() || !delivery.to.empty())
    fail("{} is the whole length, so it goes without a range. Give {} in its place", option("duration"), option("to"));
  if (delivery.setsLevel()) delivery.to = formatNumber(duration->count());  // Only what is given back is measured.
}

void LibraryJob::apply(const WriteOptions& encoding) {
  if (encoding.sampleFormat) project.sampleFormat = encoding.sampleFormat;
  if (encoding.quality || encoding.bitrate)
    std::tie(project.encoding.quality, project.encoding.bitrate) = std::pair(encoding.quality, encoding.bitrate);
  if (encoding.dither) project.encoding.dither = true;
}

std::vector<WrittenFile> LibraryJob::write(Engine& engine, const std::vector<std::string>& outputs,
                                           const RenderOptions& options, const WriteOptions& encoding) {
  apply(encoding);
  project.renderToFiles(outputs);
  if (duration) project.delivery.to = formatNumber(duration->count());
  Client client(engine, supervisionOf(options));
  if (!options.warn) client.supervision.warn = listenerOf(encoding.warn);
  const Report report = client.render(project, arrays);
  std::vector<WrittenFile> written;
  written.reserve(report.outputs.size());
  for (const auto& [file, samples, peak, level] : report.outputs)
    written.push_back(level ? WrittenFile{file, level->lufs, level->truePeak} : WrittenFile{file});
  return written;
}

std::string textOf(const Moment& time) { return time.text.empty() ? formatNumber(time.seconds.count()) : time.text; }

std::map<std::string, Audio> LibraryJob::render(Client& client) const {
  const Report report = client.render(project, arrays);
  const auto cut = [&](SharedAudio place) {
    if (duration) place.frames = std::min<std::size_t>(place.frames, std::llround(duration->count() * place.rate));
    return fetch(client, place);
  };
  std::map<std::string, Audio> outputs;
  outputs[project.master().name] = cut(report.shared.value());
  for (const auto& stem : report.stems) outputs[stem.track] = cut(stem.shared.value());
  return outputs;
}

MidiInput midiOf(const std::string& file, const Midi& midi, const MidiChoice& choice) {
  MidiInput input{.file = file, .filter = {choice.midiTrack, choice.midiChannel, choice.midiIgnore}};
  for (const auto& [time, bytes] : midi.messages) addMessage(input.messages, time.count(), bytes);
  std::vector<Note> notes;
  notes.reserve(midi.notes.size());
  for (const auto& [key, start, length, velocity, channel] : midi.notes)
    notes.push_back({key, start.count(), length.count(), velocity, channel});
  addNotes(input.messages, notes);
  if (!file.empty() && !input.messages.empty()) fail("there is both midi and a midiFile. Give one of them");
  return input;
}

Supervision supervisionOf(const RenderOptions& options) {
  return {.warn = listenerOf(options.warn),
          .tick = [stop = options.stop, progress = options.progress](const Vitals& vitals) {
            if (stop.stop_requested()) throw Stopped();
            const auto done = static_cast<double>(vitals.done), expected = static_cast<double>(vitals.expected);
            if (progress && expected > 0) progress(std::min(done / expected, 1.0));
          }};
}

Audio fetch(Client& client, const SharedAudio& place) {
  Audio output{place.rate};
  for (int i = 0; i < place.channels; ++i) {
    const float* channel = channelOf(client.audio(), place, i);
    output.channels.emplace_back(channel, channel + place.frames);
  }
  return output;
}

}  // namespace trimpot
