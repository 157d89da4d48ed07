#include "project/validation.h"

#include <bit>
#include <set>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/audio/audio_file.h"
#include "io/automation/timecode.h"
#include "io/input_file.h"
#include "model/mpe.h"
#include "platform/paths.h"
#include "project/routing.h"
#include "project/stage_checks.h"

namespace trimpot {
namespace {

constexpr double fastestTempo = 10000;

void checkRange(const Phrase& option, double value, double low, double high) {
  if (value >= low && value <= high) return;
  fail<Code::outOfRange>("{} goes from {} to {}; {} is outside that", option, formatNumber(low), formatNumber(high),
                         formatNumber(value));
}

// Each take comes here a dozen times, so the option is worded only if it must be.
void checkOption(const char* key, double value, double low, double high) {
  if (!(value >= low && value <= high)) checkRange(option(key), value, low, high);
}

void checkCount(std::size_t count, std::size_t most, const char* what) {
  if (count > most) fail("a project holds up to {} {}, and this has {}. Render it in parts", most, what, count);
}

void checkTempo(const Project& project) {
  checkOption("bpm", project.bpm, 1, fastestTempo);
  checkCount(project.tempo.size(), limits::tempoPoints, "points of tempo");
  checkCount(project.signatures.size(), limits::signatures, "signatures");
  for (const TempoPoint& point : project.tempo) checkOption("tempo", point.bpm, 1, fastestTempo);
  for (const auto& [time, numerator, denominator] : project.signatures) {
    const bool isNoteValue = denominator > 0 && denominator <= 128 && std::has_single_bit<unsigned>(denominator);
    if (numerator < 1 || numerator > 255 || !isNoteValue)
      fail("{}/{} is no time signature. Write one such as 3/4 or 7/8", numerator, denominator);
  }
}

void checkMidi(const MidiInput& midi) {
  checkMidiFilter(midi.filter);
  if (midi.exists() || midi.filter.empty()) return;
  const auto& [tracks, channels, ignored] = midi.filter;
  fail("{} picks from MIDI, and there is none. Give {} too",
       option(!tracks.empty()     ? "midi_track"
              : !channels.empty() ? "midi_channel"
                                  : "midi_ignore"),
       option("midi"));
}

void checkMatrix(const ChannelMatrix& matrix) {
  constexpr double loudest = 1e6;
  for (const auto& row : matrix) {
    if (row.empty() || row.size() != matrix.front().size() ||
        std::max(std::ssize(row), std::ssize(matrix)) > limits::audioChannels) {
      fail("{} has a row for each channel that comes out, with a factor for each that goes in, as in [[0, 1], [1, 0]]",
           option("matrix"));
    }
    for (const double factor : row) checkOption("matrix", factor, -loudest, loudest);
  }
}

void checkClip(const Clip& clip) {
  if (clip.audio.exists() && clip.midi.exists()) fail("a clip holds audio or MIDI, not both. Make two clips");
  if (clip.audio.path == "-") fail("a clip cannot come from a pipe. Give a file");
  checkMidi(clip.midi);
  if (clip.loops && !clip.duration) fail("a clip that loops never ends. Give it a {}", option("duration"));
  if (clip.duration && clip.duration->amount <= 0) fail("a clip's {} must be above 0", option("duration"));
  if (!clip.audio.exists() && (clip.gain != 1 || clip.fadeIn.amount > 0 || clip.fadeOut.amount > 0))
    fail("a clip of MIDI has no gain and no fades. Give the track a gain, or a lane for it");
  if (!clip.audio.exists() && (clip.isAltered() || clip.reverses || !clip.matrix.empty()))
    fail("a clip of MIDI has no rate, stretch, pitch, reverse or matrix. Leave it out");
  checkOption("rate", clip.rate, 1 / limits::clipSpeed, limits::clipSpeed);
  checkOption("stretch", clip.stretch, 1 / limits::clipSpeed, limits::clipSpeed);
  checkOption("pitch", clip.pitch, -limits::clipSemitones, limits::clipSemitones);
  checkMatrix(clip.matrix);
}

void checkTrack(const Track& track) {
  if (track.chain.size() > limits::chainPlugins) {
    fail("a chain holds up to {} plugins, and this has {}. Render it in parts", limits::chainPlugins,
         track.chain.size());
  }
  checkMidi(track.midi);
  if (track.mpeZone) mpeSetup(*track.mpeZone);
  if (std::set(track.midiFrom.begin(), track.midiFrom.end()).size() < track.midiFrom.size())
    fail("{} names a track twice. Name it once", option("midi_from"));
  checkMatrix(track.matrix);
  if (track.pan) checkOption("pan", *track.pan, -1, 1);
  std::set<std::string> targets;
  for (const Send& send : track.sends) {
    if (!targets.insert(send.to).second) fail("it has two sends to {}. Join them into one", quote(send.to));
  }
}

void checkDelivery(const Project& project) {
  constexpr double quietest = -70;
  const Delivery& delivery = project.delivery;
  if (delivery.empty()) return;
  checkOption("loudness", delivery.loudness.value_or(0), quietest, 0);
  checkOption("true_peak", delivery.truePeak.value_or(0), quietest, 0);
  checkOption("output_rate", delivery.rate.value_or(defaults::rate), 1000, limits::audioRate);
  const auto from = delivery.start(), to = delivery.end();
  if (from && to && from->unit == to->unit && std::pair(to->amount, to->beat) <= std::pair(from->amount, from->beat))
    fail<Code::outOfRange>("{} {} is not after {} {}. Give a later time", option("to"), delivery.to, option("from"),
                           delivery.from);
  if (!delivery.frameRate.empty() && !isTimecode(delivery.from) && !isTimecode(delivery.to)) {
    fail("{} is for a SMPTE time in {} or {}, such as 00:01:02:12, and there is none. Leave it out",
         option("frame_rate"), option("from"), option("to"));
  }
  if (delivery.wraps && from)
    fail("{} makes a loop of the whole input, so it cannot go with {}. Cut the input first, and loop that",
         wrapOption(), option("from"));
  if (project.returnsTraces && (from || delivery.rate || delivery.wraps))
    fail("a take's details follow the render from its start and at its rate. Leave out {}", delivery.names());
}

}  // namespace

void checkColumns(const ChannelMatrix& matrix, int channels) {
  if (matrix.empty() || channels == 1 || std::ssize(matrix.front()) == channels) return;
  fail("{} has {} factors in a row, and the audio has {} channels. Give one for each", option("matrix"),
       matrix.front().size(), channels);
}

void checkTiming(const Timing& timing) {
  constexpr double longestBlock = 65536, day = 86400;
  checkOption("rate", timing.rate, 1000, limits::audioRate);
  checkOption("block", timing.block, 1, longestBlock);
  checkOption("resolution", timing.resolution, 1, longestBlock);
  checkOption("preroll", timing.preroll.value_or(0), 0, 3600);
  checkOption("load_wait", timing.loadWait, 0, day);
  checkOption("timeout", timing.timeout, 0.01, limits::seconds);
  checkOption("pace", timing.pace.value_or(1), 0.001, 1e6);
}

void checkPlugin(const PluginSpec& plugin) {
  checkOption("mix", plugin.mix, 0, 1);
  checkOption("channels", plugin.channels, 0, limits::audioChannels);
  if (plugin.eachChannel && (plugin.channels > 0 || !plugin.buses.empty())) {
    fail("{} runs one mono instance for each channel, so it cannot go with {}. Leave one of them out",
         option("each_channel"), plugin.channels > 0 ? option("channels") : option("buses", "--bus"));
  }
  if (plugin.bypass && std::ranges::any_of(plugin.buses, [](const BusRoute& bus) { return !bus.file.empty(); }))
    fail("{} is bypassed, so its buses cannot be written. Leave one of the two out", plugin.plugin);
}

void checkStructure(const Project& project) {
  withPlace([&] { return project.file; },
            [&] {
              checkTiming(project.timing);
              checkTempo(project);
            });
  checkCount(project.tracks.size() - 1, limits::tracks, "tracks");
  std::size_t clips = 0;
  for (const Track& track : project.tracks) {
    withPlace([&] { return project.placeOf(track); }, [&] { checkTrack(track); });
    for (const Clip& clip : track.clips)
      withPlace([&] { return project.placeOf(track, clip.place); }, [&] { checkClip(clip); });
    for (const PluginSpec& plugin : track.chain)
      withPlace([&] { return project.placeOf(track, plugin.place); }, [&] { checkPlugin(plugin); });
    clips += track.clips.size();
  }
  checkCount(clips, limits::clips, "clips");
  if (project.isChain() && project.master().chain.empty() && project.file.empty() && !project.master().input.exists())
    fail("there is no plugin to render through. Give at least one");
  checkStage(project, Routing(project));
}

void checkDistinct(std::span<const std::string> inputs, std::span<const std::string> outputs) {
  if (std::ranges::count(inputs, "-") > 1) fail("-: only one input can be piped in. Give the others a file");
  if (std::ranges::count(outputs, "-") > 1) fail("-: only one output can be piped out. Give the others a file");
  if (outputs.empty()) return;
  std::set<std::string> read, written;
  for (const auto& input : std::set(inputs.begin(), inputs.end())) read.insert(input == "-" ? "" : fileKey(input));
  for (const auto& output : outputs) {
    const auto key = output == "-" ? "" : fileKey(output);
    if (key.empty()) continue;
    if (read.contains(key)) fail("{}: is an input too, and would be lost. Give the output another name", output);
    if (!written.insert(key).second) fail("{}: is given for two outputs. Give each its own name", output);
  }
}

void checkProject(const Project& project) {
  checkStructure(project);
  checkOption("tail", project.tail.value_or(0), 0, limits::seconds);
  checkRange("the length in seconds", project.seconds, 0, limits::seconds);
  checkOption("quality", project.encoding.quality.value_or(0), 0, 1);
  checkEncoding(project.encoding);
  withPlace([&] { return project.file; }, [&] { checkDelivery(project); });
  const auto plays = [](const Track& track) { return track.hasAudio() || track.hasMidi(); };
  if (std::ranges::none_of(project.tracks, plays) && project.seconds == 0 && !project.tail && project.passes.empty()) {
    fail("there is nothing to render. Give {}",
         project.isChain() ? phrase({.command = "audio (-i), MIDI (--midi), or a length (--tail SECONDS)",
                                     .file = R"("input", "midi", or a length as "tail")",
                                     .python = "audio, midi= or duration=",
                                     .library = "an input with channels, a midiFile or a tail"})
                           : Phrase("a track an input, clips or MIDI, or the project a tail"));
  }
  const auto plot = fold(project.plotFile);
  for (const char* ending : {".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tif", ".tiff", ".pdf", ".eps"}) {
    if (plot.ends_with(ending)) fail("{}: a plot is written as SVG. End its name in .svg", project.plotFile);
  }
  checkDistinct(project.inputFiles(), project.outputFiles());
}

}  // namespace trimpot
