// The document that every front end makes, and that crosses to a worker: plain values, nothing loaded.
#pragma once

#include "base/audio_stream.h"
#include "base/phrase.h"
#include "model/midi.h"
#include "project/delivery.h"
#include "project/plugin_spec.h"
#include "project/stage.h"

namespace trimpot {

/// Where audio lies in the memory that a client shares with its worker. Places count samples.
struct SharedAudio {
  std::size_t start = 0;
  std::size_t stride = 0;  ///< From one channel to the next.
  int channels = 0;
  int rate = 0;
  std::size_t frames = 0;

  std::size_t end() const { return start + stride * channels; }
};

/// A file, a pipe ("-"), shared memory, or nothing.
struct AudioInput {
  std::string path;
  std::optional<SharedAudio> shared;

  bool exists() const { return !path.empty() || shared; }
};

struct MidiInput {
  std::string file;
  std::vector<MidiMessage> messages;  ///< Played if there is no file.
  MidiFilter filter;
  std::string content;  ///< Of a file that is only in memory, which `file` then names in messages.

  bool exists() const { return !file.empty() || !messages.empty(); }
};

/// How a fade rises as x goes from 0 to 1: as x, as 1 - (1 - x)², or as sin(πx/2). A fade-out is its mirror image.
enum class FadeShape { linear, fast, equalPower };

/// A row for each channel that comes out, with a factor for each that goes in. If it is empty, channels stay as they
/// are.
using ChannelMatrix = std::vector<std::vector<double>>;

/// A stretch of audio or of MIDI, placed in time.
struct Clip {
  AudioInput audio;
  MidiInput midi;
  Time start, offset;
  std::optional<Time> duration;  ///< Without one, the clip lasts as long as its source.
  Time fadeIn, fadeOut;
  double gain = 1;     ///< A factor, as every gain here is.
  bool loops = false;  ///< At its end the source begins again.
  std::string place;
  FadeShape fadeInShape = FadeShape::linear, fadeOutShape = FadeShape::linear;
  double rate = 1;     ///< As of a tape: the pitch moves with it.
  double stretch = 1;  ///< How many times as long it lasts, at the same pitch.
  double pitch = 0;    ///< In semitones, at the same length.
  bool reverses = false;
  ChannelMatrix matrix;

  /// Seconds of the source for each that is heard.
  double speed() const { return rate / stretch; }
  bool isAltered() const { return rate != 1 || stretch != 1 || pitch != 0; }
};

struct Send {
  std::string to;
  double gain = 1;
  bool isPre = false;  ///< Taken before the fader, the pan and the mute.
};

struct Track {
  std::string name;
  AudioInput input;
  std::vector<Clip> clips;
  MidiInput midi;
  std::optional<std::string> mpeZone;
  std::vector<std::string> midiFrom;  ///< Tracks.
  std::vector<PluginSpec> chain;

  double gain = 1;
  std::optional<double> pan;  ///< With one, a mono track becomes stereo.
  bool mute = false;
  std::vector<WrittenLane> lanes;  ///< Of "gain", "pan", "mute", "send:TRACK", "mix:PLACE" and "feed:PLACE".
  std::vector<AutomationFile> automationFiles;

  std::string to;        ///< Empty for the master.
  bool isRouted = true;  ///< Otherwise only its sends, its stem and sidechains hear it.
  std::vector<Send> sends;
  std::string output, midiOutput;
  bool returnsAudio = false;  ///< Its stem goes to shared memory.
  std::string place;
  ChannelMatrix matrix;  ///< The first part of its fader.

  bool hasAudio() const;
  bool hasMidi() const;
};

struct TempoPoint {
  Time time;
  double bpm = 120;
  bool ramps = false;  ///< From the point before, on a line over the unit that `time` is written in.
};

struct Signature {
  Time time;
  int numerator = 4, denominator = 4;
};

struct Project {
  static constexpr const char* masterName = "master";

  std::string file;  ///< That it was read from, if any.
  /// The master comes first. A plain chain of plugins is a project with no other track.
  std::vector<Track> tracks{Track{masterName}};
  AudioInput sidechain;  ///< For each plugin that has such an input and names no track for it.
  std::vector<TempoPoint> tempo;
  std::vector<Signature> signatures;
  double bpm = defaults::bpm;  ///< Until `tempo` or a MIDI file sets one.
  bool setsBpm = false;        ///< The user has given it.

  std::string output;  ///< The mix.
  std::string plotFile, metersFile;
  std::optional<SampleFormat> sampleFormat;
  Encoding encoding;

  Timing timing;
  bool fixesRate = false;      ///< Otherwise the first input's rate wins over the timing's.
  double seconds = 0;          ///< The least length, before the tail.
  std::optional<double> tail;  ///< Without one, the output goes on until it is silent.
  bool returnsTraces = false;  ///< The report then follows each plugin's meters and lanes.

  std::vector<Scene> scenes;
  std::vector<MidiControl> controls;
  /// Clips of audio, and the time that plugins are told, follow these. The last one is a stop.
  std::vector<WrittenPass> passes;

  std::vector<std::string> moreOutputs;  ///< Of the mix, after `output`.
  Delivery delivery;

  Track& master() { return tracks.front(); }
  const Track& master() const { return tracks.front(); }
  bool isChain() const { return tracks.size() == 1; }

  /// `output` and `moreOutputs`.
  std::vector<std::string> mixFiles() const;
  void setMixFiles(std::vector<std::string> files);
  /// The mix goes to these files, and not to shared memory. Throws `InputError` if there is none, or one is a pipe.
  void renderToFiles(std::vector<std::string> files);

  /// Manifests depend on the order of the inputs.
  std::vector<std::string> inputFiles() const;
  std::vector<std::string> outputFiles() const;
  /// The first place in shared memory that no input takes.
  std::size_t sharedEnd() const;

  /// `song.json:12: track "bass"`, for messages. It is empty for a plain chain, whose plugins' names say enough.
  std::string placeOf(const Track& track, const std::string& within = {}) const;
};

/// One piece of a render that goes on from turn to turn.
struct Chunk {
  Project project;  ///< The audio of its master and its sidechain is in shared memory.
  bool isLast = false;
  /// Each chunk has settings, lanes and MIDI of its own, timed from its start. Otherwise those of the first hold.
  bool carriesOn = false;
};

}  // namespace trimpot
