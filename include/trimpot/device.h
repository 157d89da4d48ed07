// Audio, one plugin with its settings, and a render. Include trimpot.h for the whole library.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "trimpot/defaults.h"
#include "trimpot/error.h"
#include "trimpot/sample_format.h"
#include "trimpot/shape.h"

namespace trimpot {

using Seconds = std::chrono::duration<double>;

/// A duration such as `1.5s`, or a text such as "8 beats" or "bar 9".
struct Moment {
  Moment() = default;
  template <class Rep, class Period>
  Moment(std::chrono::duration<Rep, Period> duration) : seconds(duration) {}
  Moment(const char* text) : text(text) {}
  Moment(std::string text) : text(std::move(text)) {}

  Seconds seconds{};
  std::string text;
};

struct Audio {
  int rate = defaults::rate;
  std::vector<std::vector<float>> channels;  ///< All of one length.
};

struct WriteOptions {
  std::optional<SampleFormat> sampleFormat;  ///< Without one, float32, or int24 in FLAC.
  std::optional<double> quality;             ///< Of a lossy format, from 0 (smallest) to 1 (best).
  bool dither = false;                       ///< Before rounding to integers.
  /// Hears of clipping, and of an option that the format cannot use. Without it, they go to standard error.
  std::function<void(const std::string&)> warn;
  std::optional<int> bitrate;  ///< Of a lossy format, in bits a second, in place of a quality.
};

/// Reads WAV, FLAC, AIFF, Ogg, Opus or MP3, and through ffmpeg M4A, WebM and the like.
TRIMPOT_API Audio read(const std::string& path);
/// The name's ending chooses the container. The file appears whole or not at all.
TRIMPOT_API void write(const std::string& path, const Audio& audio);
TRIMPOT_API void write(const std::string& path, const Audio& audio, const WriteOptions& options);

struct Point {
  Seconds time{};
  std::string value;  ///< As the plugin displays it, or "norm:0.25", or "plain:440".
  Shape shape = Shape::linear;
};

/// A parameter as it stands. Texts are the plugin's, with their unit.
struct ParameterStatus {
  std::uint32_t id = 0;
  std::string name, group, units;
  int steps = 0;  ///< One less than the number of values; 0 is continuous.
  std::vector<std::string> choices, flags;
  double normalized = 0;
  std::string text, minText, maxText;
};

/// Which part of a MIDI file is played. An empty list keeps all.
struct MidiChoice {
  std::vector<std::string> midiTrack;   ///< Names, or numbers from 1.
  std::vector<int> midiChannel;         ///< From 1 to 16.
  std::vector<std::string> midiIgnore;  ///< "program", "bend", "pressure", "sysex", "cc" or "cc7".
};

struct MidiNote {
  int key = 60;
  Seconds start{}, duration{};
  int velocity = 100;  ///< From 1 to 127.
  int channel = 1;     ///< From 1 to 16.
};

/// MIDI in memory.
struct Midi {
  struct Message {
    Seconds time{};
    std::vector<std::uint8_t> bytes;
  };
  std::vector<MidiNote> notes;
  std::vector<Message> messages;
};

struct ParameterValue {
  std::string parameter, value;
  std::size_t place = 0;  ///< Of the plugin in its chain.
};

struct RenderOptions {
  int block = defaults::block;
  int resolution = defaults::resolution;  ///< While a value moves, blocks are cut on a grid of this many samples.
  bool split = defaults::split;           ///< False sends whole blocks, as a DAW does.
  std::optional<Seconds> tail;            ///< Without one, the output goes on until it is silent.
  double bpm = defaults::bpm;
  Seconds timeout{defaults::timeout};
  std::string midiFile;
  Audio sidechain;
  std::string plotFile;
  std::function<void(const std::string&)> warn;  ///< Without one, warnings go to standard error.
  MidiChoice midiChoice;
  std::optional<double> pace;       ///< Renders no faster than this many times real time.
  std::vector<ParameterValue> set;  ///< For this render alone.
  Midi midi;                        ///< In place of a `midiFile`.
  std::optional<std::string> mpe;   ///< Reads the MIDI as MPE, in this zone; "" is the usual one.
  std::optional<Seconds> duration;  ///< The output's length, in place of a tail.
  std::optional<Seconds> preroll;   ///< Without one, as long as the values take to settle.
  Seconds loadWait{};               ///< For a plugin that loads in the background without saying so.
  /// Called on the rendering thread many times a second, with 0 to 1, if the length is known.
  std::function<void(double fraction)> progress;
  std::stop_token stop;  ///< Once a stop is requested, the render throws `Cancelled`.
  /// In LUFS, and a ceiling in dBTP. One gain brings the output and its stems there.
  std::optional<double> loudness, truePeak;
  std::optional<Moment> from, to;  ///< Only this part of the render.
  std::string frameRate;           ///< For SMPTE times in those, such as "25" or "29.97".
  std::optional<int> outputRate;   ///< It is converted to this after the plugins.
  bool wrapTail = false;           ///< Adds the tail onto the start, for a seamless loop.
};

/// One output of `renderFile`.
struct WrittenFile {
  std::string path;
  std::optional<double> lufs, truePeak;  ///< If a loudness or a ceiling was asked for; -inf for silence.
};

/// A plugin, or else a module's `path` and the `error` that it gave.
struct ScannedPlugin {
  std::string name, format, vendor, version, category, id, path, error;
};

/// The installed plugins, or those in `folders`.
TRIMPOT_API std::vector<ScannedPlugin> scan(const std::vector<std::string>& folders = {});

class Device;
using Devices = std::vector<std::reference_wrapper<Device>>;

/// `plugin` is a path, `PATH#NAME`, or an installed plugin's name after an optional `vst3:`, `clap:` or `lv2:`.
TRIMPOT_API Device load(const std::string& plugin);

/// The result depends on the settings and the input alone, never on earlier renders. For an instrument, give an input
/// with a rate and no channels.
TRIMPOT_API Audio render(Device& device, const Audio& input, const RenderOptions& options = {});
TRIMPOT_API Audio render(const Devices& chain, const Audio& input, const RenderOptions& options = {});

/// A plugin with its settings and automation. Any thread may use it, one at a time. A call that throws changes nothing.
class TRIMPOT_API Device {
 public:
  Device(Device&&) noexcept;
  Device& operator=(Device&&) noexcept;
  ~Device();

  const std::string& name() const;
  std::vector<ParameterStatus> parameters();
  /// The names that `loadProgram` takes.
  std::vector<std::string> programs();

  /// `parameter` is a name in any letter case, `group/name` or `id:NUMBER`.
  void set(const std::string& parameter, const std::string& value);
  /// Replaces the lane that was given under this name; no points remove it.
  void automate(const std::string& parameter, const std::vector<Point>& points);
  /// Adds the lanes of an automation file.
  void automate(const std::string& path);
  /// Replaces this parameter's lane with a file's curve, which may go by any name there.
  void automateFrom(const std::string& parameter, const std::string& path);

  /// Sends "x", "y" or "pressure" of each MPE note to a CLAP parameter, given as `NAME[@DEPTH]`.
  void mapMpe(const std::string& dimension, const std::string& target);

  /// The width to ask of its output; 0 leaves that to the plugin.
  void setChannels(int channels);
  /// Runs an instance of a mono plugin for each channel.
  void setEachChannel(bool eachChannel);

  /// Each replaces what was set before. "raw:" before a path hands over the file as the plugin's state.
  void loadPreset(const std::string& path);
  /// `program` is one of the sounds in a bank or a library.
  void loadPreset(const std::string& path, const std::string& program);
  /// A factory program: "Name" or "Folder/Name".
  void loadProgram(const std::string& name);
  void savePreset(const std::string& path);
  /// All that is set, as the bytes of a preset. `setState` replaces what was set before with them.
  std::string state();
  void setState(const std::string& bytes);

 private:
  struct Inside;
  explicit Device(std::unique_ptr<Inside> inside);
  friend Device load(const std::string&);
  friend struct DeviceAccess;

  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot
