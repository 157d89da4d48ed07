// Renders audio through VST3, CLAP and LV2 plugins, with automation that lands on its sample.
//
//   auto comp = trimpot::load("ZamComp");
//   comp.set("Ratio", "8");
//   comp.automate("Threshold", {{0s, "0 dB"}, {2.5s, "-30 dB", trimpot::Shape::smooth}});
//   trimpot::write("out.wav", trimpot::render(comp, trimpot::read("in.wav")));
//
// Plugins run in a worker process, so one that crashes or hangs throws `PluginError` and harms nothing else.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "trimpot/defaults.h"
#include "trimpot/error.h"
#include "trimpot/sample_format.h"
#include "trimpot/shape.h"

namespace trimpot {

using Seconds = std::chrono::duration<double>;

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
  std::optional<double> pace;  ///< Renders no faster than this many times real time.
};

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

  /// `parameter` is a name in any letter case, `group/name` or `id:NUMBER`.
  void set(const std::string& parameter, const std::string& value);
  /// Replaces the lane that was given under this name; no points remove it.
  void automate(const std::string& parameter, const std::vector<Point>& points);
  /// Adds the lanes of an automation file.
  void automate(const std::string& path);
  /// Replaces this parameter's lane with a file's curve, which may go by any name there.
  void automateFrom(const std::string& parameter, const std::string& path);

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

 private:
  struct Inside;
  explicit Device(std::unique_ptr<Inside> inside);
  friend Device load(const std::string&);
  friend struct DeviceAccess;

  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot
