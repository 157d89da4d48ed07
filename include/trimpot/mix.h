// Tracks, clips, sends and sidechains, rendered in one pass.
//
//   trimpot::Mix song{.tracks = {
//       {.name = "kick", .input = trimpot::read("kick.wav")},
//       {.name = "bass", .midiFile = "bass.mid", .chain = {{synth}, {.device = comp, .sidechain = "kick"}},
//        .gain = "-3 dB", .sends = {{"room", "-12 dB"}}},
//       {.name = "room", .chain = {{reverb}}}}};
//   trimpot::write("mix.wav", trimpot::render(song));
#pragma once

#include <map>

#include "trimpot/device.h"

namespace trimpot {

/// A project. Its fields are those of a project file, and name tracks by their names.
struct Mix {
  using Time = Moment;

  /// A row for each channel that comes out, with a factor for each that goes in.
  using Matrix = std::vector<std::vector<double>>;

  /// One of `audio`, `file`, `midiFile` and `midi`, placed in time.
  struct Clip {
    Audio audio;
    std::string file, midiFile;
    MidiChoice midiChoice;
    Time start, offset;
    std::optional<Time> duration;
    std::string gain;
    Time fadeIn, fadeOut;
    bool loop = false;
    std::string fadeInShape, fadeOutShape;  ///< As in a project file; linear if empty.
    Midi midi;
    double rate = 1, stretch = 1, pitch = 0;  ///< A speed as of a tape, a factor for the length alone, and semitones.
    bool reverse = false;
    Matrix matrix;
  };

  /// A device in a chain, with its settings and automation as they are at the render. Each use is an instance of its
  /// own.
  struct Insert {
    std::reference_wrapper<Device> device;
    std::string sidechain;
    std::optional<double> mix;  ///< From 0, dry, to 1, wet.
    bool bypass = false;
    std::map<std::string, std::string> buses;  ///< From an extra output's name or index to the track that it feeds.
  };

  struct Send {
    std::string to, gain;
    bool pre = false;  ///< Before the fader.
  };

  struct Track {
    std::string name;
    Audio input;
    std::vector<Clip> clips;
    std::string midiFile;
    MidiChoice midiChoice;
    std::string midiFrom;
    std::vector<Insert> chain;
    std::string gain;  ///< Such as "-6 dB", "50%" or "0.5x".
    std::optional<double> pan;
    bool mute = false;
    std::map<std::string, std::vector<Point>> automation;  ///< Of "gain", "pan", "mute" and "send:TRACK".
    std::string to;                                        ///< Empty for the master.
    bool routed = true;  ///< Otherwise only its sends, its stem and sidechains hear it.
    std::vector<Send> sends;
    Midi midi;                       ///< In place of a `midiFile`.
    std::optional<std::string> mpe;  ///< As in `RenderOptions`.
    Matrix matrix;
  };

  struct Tempo {
    Time time;
    double bpm = defaults::bpm;
    bool ramps = false;  ///< From the point before.
  };

  struct Signature {
    Time time;
    int numerator = 4, denominator = 4;
  };

  std::vector<Track> tracks;
  Track master;
  std::vector<Tempo> tempo;
  std::vector<Signature> signatures;
  std::optional<int> rate;  ///< Without one, that of the first audio.
};

/// The options' MIDI goes to the master, and their sidechain to each plugin that names no track for it.
TRIMPOT_API Audio render(const Mix& mix, const RenderOptions& options = {});
/// Each track after its fader, by name, and the mix under the master's name, which is "master" unless it has one.
TRIMPOT_API std::map<std::string, Audio> renderStems(const Mix& mix, const RenderOptions& options = {});
inline std::map<std::string, Audio> stems(const Mix& mix, const RenderOptions& options = {}) {
  return renderStems(mix, options);
}

struct OpenOptions {
  bool skipUnsupported = false;  ///< What would be heard and cannot be played is then a warning, not an error.
  std::function<void(const std::string&)> warn;
};

class ProjectFile;
/// Reads a .json, .dawproject or .rpp.
TRIMPOT_API ProjectFile open(const std::string& path, const OpenOptions& options = {});

/// A project as its file has it. Its renders write none of the files that it names. An option of a render that is left
/// at its default gives way to the file's.
class TRIMPOT_API ProjectFile {
 public:
  ProjectFile(ProjectFile&&) noexcept;
  ProjectFile& operator=(ProjectFile&&) noexcept;
  ~ProjectFile();

  /// The master comes first.
  std::vector<std::string> tracks() const;
  /// Takes the place of the track's own audio, clips too.
  void setInput(const std::string& track, Audio input);
  /// It is checked by the next render.
  void set(const std::string& track, const ParameterValue& value);

  Audio render(const RenderOptions& options = {});
  std::map<std::string, Audio> stems(const RenderOptions& options = {});
  /// Writes the mix to these files, as `trimpot::renderFile` does.
  std::vector<WrittenFile> renderFile(const std::vector<std::string>& outputs, const RenderOptions& options = {},
                                      const WriteOptions& encoding = {});

 private:
  struct Inside;
  explicit ProjectFile(std::unique_ptr<Inside> inside);
  friend ProjectFile open(const std::string&, const OpenOptions&);

  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot
