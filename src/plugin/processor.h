#pragma once

#include <span>
#include <vector>

#include "model/event.h"
#include "model/ports.h"
#include "plugin/midi_output.h"

namespace trimpot {

/// How a plugin is to run.
struct Setup {
  int rate = 48000;
  int maxFrames = 512;
  bool offline = true;
  int inputChannels = 0;        ///< A plugin whose main input is narrower is asked to widen.
  std::uint32_t inputMask = 0;  ///< The input's speakers, as `AudioFormat::mask`.
  int channels = 0;             ///< The width that the user asked of the main output, or 0.
  bool feedsSidechain = false;
  std::vector<int> extraOutputs;  ///< Buses that are listened to, beside the main one.
  std::size_t maxEvents = 0;      ///< In one block.
  bool reportsEdits = false;      ///< Whether anyone listens to what comes out of blocks.
  bool collectsMidi = false;      ///< Whether anyone takes the MIDI that it puts out.
};

/// A buffer for every channel of every bus of one direction. The buses' pointers lie end to end.
class BusBuffers {
 public:
  BusBuffers(std::span<const Bus> buses, int maxFrames);

  std::size_t size() const { return starts_.size() - 1; }
  /// A bus that does not exist has no channels.
  std::span<float*> operator[](int bus) {
    if (bus < 0 || static_cast<std::size_t>(bus) >= size()) return {};
    return std::span(channels_).subspan(starts_[bus], starts_[bus + 1] - starts_[bus]);
  }
  void clear(int frames);
  void clear(int bus, int frames);
  /// The channels, and the padding around each.
  std::span<float> memory() { return samples_; }

 private:
  std::vector<float> samples_;
  std::vector<float*> channels_;
  std::vector<std::size_t> starts_;
};

/// An active plugin. Ending it deactivates the plugin, on the main thread and after `stop`.
class Processor {
 public:
  virtual ~Processor() = default;

  /// [audio] False if the plugin refuses.
  virtual bool start() = 0;
  /// A block of no frames is a flush: it hands over values, and no audio.
  virtual bool process(const Block& block) = 0;
  virtual void stop() = 0;
  /// [audio] Clears its sound while it stays active. False if the format has no way to.
  virtual bool reset() { return false; }

  /// [main] Asked anew each time, since some plugins never announce a change.
  virtual Frames latency() = 0;
  /// [main] Only a hint; negative if it is endless.
  virtual Frames tail() = 0;

  /// [audio] Whether it said with the last block that it will make no more sound until it gets input or an event.
  bool isAsleep() const { return isAsleep_; }
  /// [audio] The same, but only if that block was quiet.
  bool sleepsIfQuiet() const { return sleepsIfQuiet_; }

  /// [audio] The ids of the notes whose voices ended in the last block, from plugins that tell.
  std::span<const std::int32_t> endedNotes() const { return endedNotes_; }

  /// [audio] The MIDI that came out of the last block, if `Setup::collectsMidi`.
  std::span<const TimedMidi> midiOutput() const { return midiOutput_.messages(); }
  /// [audio] Adds what has been lost of it since the last call.
  void takeMidiLosses(MidiOutput::Losses& total) { midiOutput_.takeLosses(total); }

  /// A value that the plugin has given to a parameter of its own.
  struct Moved {
    ParamId id;
    int offset;
    Normalized value;
  };
  /// [audio] Of the last block.
  std::span<const Moved> moved() const { return moved_; }

  const Buses& buses() const { return buses_; }
  BusBuffers inputs, outputs;

 protected:
  /// Values that the main thread sets beyond this many wait for the next block.
  static constexpr std::size_t settingsPerBlock = 1024;

  Processor(const Buses& buses, int maxFrames)
      : inputs(buses.inputs, maxFrames), outputs(buses.outputs, maxFrames), buses_(buses) {}

  bool isAsleep_ = false, sleepsIfQuiet_ = false;
  std::vector<std::int32_t> endedNotes_;
  std::vector<Moved> moved_;
  MidiOutput midiOutput_;

 private:
  Buses buses_;
};

}  // namespace trimpot
