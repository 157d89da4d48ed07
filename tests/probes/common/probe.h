// What a probe declares and does, apart from any format.
#pragma once

#include <array>
#include <atomic>
#include <thread>

#include "probes/common/log.h"
#include "probes/common/parameter.h"

namespace trimpot::probes {

struct Bus {
  static constexpr int maxChannels = 8;
  std::string name;
  int channels = 2;
  bool active = true;
  float** buffers = nullptr;               ///< The host's, during a block.
  std::array<float, maxChannels> frame{};  ///< The sample in hand.
};

struct Transport {
  bool playing = false;
  std::int64_t position = 0;  ///< Of the block's first sample.
  double tempo = 0, beats = 0, barStart = 0;
  int numerator = 0, denominator = 0;
};

struct Voice {
  int id = -1, channel = 0, key = 0;
  double velocity = 0;  ///< 0 while the voice is free.
  double tuning = 0;    ///< In semitones.
};

constexpr const char* realTimeProbe = "Real Time";

enum class Stage { load, activate, reset, block, unload };

class Probe : public Log {
 public:
  static constexpr std::uint32_t endless = 0xffffffff;

  virtual ~Probe() = default;

  // What a probe declares.
  std::vector<Parameter> parameters;
  std::vector<Bus> inputs{{"Input"}}, outputs{{"Output"}};
  bool takesNotes = false;
  bool givesNotes = false;
  bool hasState = true;
  bool readsOneValueABlock = false;  ///< The block's last value holds from its first sample.
  std::uint32_t latency = 0;         ///< Set it by activation; the main output is then delayed by it.
  std::uint32_t tail = 0;
  bool worksInPlace = false, isAsleep = false;  ///< Only CLAP can say so.
  Parameter& add(Parameter parameter);

  // What a probe does.
  std::function<void()> render = [this] { renderValues(); };      ///< [audio] One sample.
  std::function<bool(Stage)> reach = [](Stage) { return true; };  ///< False refuses.
  std::function<void(Parameter&, double plain)> changed;          ///< [VST3: main, CLAP: where the event arrives]
  std::function<bool(const std::string&)> load = [this](const std::string& state) { return restore(state); };
  std::function<void(const Voice&)> heard;  ///< [audio] A note; with no velocity, its end.
  std::function<void(const std::uint8_t*, std::uint32_t size)> heardSysex;  ///< [audio]

  // What a probe can see and use.
  double rate = 0;
  Transport transport;
  int blockFrames = 0;
  int offset = 0;  ///< Of the sample in hand, in its block.
  std::array<Voice, 32> voices;
  std::int64_t now() const { return transport.position + offset; }
  float in(int channel, int bus = 0) const { return inputs[bus].frame[channel]; }
  float& out(int channel, int bus = 0) { return outputs[bus].frame[channel]; }
  Parameter* find(std::uint32_t id);
  void renderValues();
  std::string save() const;
  virtual bool restore(const std::string& state) { return readState(state, &Parameter::value); }
  virtual void announceLatency() = 0;                   ///< From `changed`.
  virtual void report(const Parameter& parameter) = 0;  ///< [audio] Sends its value to the host.
  virtual void play(const Voice& note) = 0;             ///< [audio] Puts out a note; with no velocity, its end.

 protected:
  bool onMainThread() const { return std::this_thread::get_id() == mainThread_; }
  bool readState(const std::string& state, double Parameter::* into);
  void noteOn(int id, int channel, int key, double velocity);
  void noteOff(int id, int channel, int key, double velocity);
  void tune(int id, double semitones);
  void traceSysex(const std::uint8_t* bytes, std::uint32_t size) const;

  /// Checks what holds for every call that changes the plugin's state of life, and traces it.
  void lifecycle(const char* call, bool allowed, const char* rule) const;
  bool start(const char* call, int maxFrames);
  bool beginBlock(int frames);
  void renderSample();

  /// Marks a call to the host, during which the host must not restart the plugin.
  template <class Call>
  void callHost(Call call) {
    insideHost_ = true;
    call();
    insideHost_ = false;
  }

  std::atomic<bool> active_ = false, processing_ = false, insideProcess_ = false;

 private:
  std::thread::id mainThread_ = std::this_thread::get_id();
  std::atomic<bool> insideHost_ = false;
  int maxFrames_ = 0;
  std::vector<std::array<float, Bus::maxChannels>> delayed_;
  std::size_t delayIndex_ = 0;
};

/// Lists a probe in its module: one that `describe` makes of the format's base, or a class that `create` makes.
struct Add {
  struct Entry {
    std::string name;
    std::function<void(Probe&)> describe;
    Probe* (*create)() = nullptr;
  };
  Add(std::string name, std::function<void(Probe&)> describe);
  Add(std::string name, Probe* (*create)(), std::function<void(Probe&)> describe = {});
  static std::vector<Entry>& entries();
};

/// The host owns the result, and ends it in the format's way.
template <class Class>
Probe* create() {
  return new Class;
}

}  // namespace trimpot::probes
