#pragma once

#include "check/capture.h"
#include "check/stimulus.h"
#include "hosting/plugin_instance.h"

namespace trimpot::check {

using Settings = std::vector<Mailbox::Setting>;

/// What to play, in whole blocks as a DAW sends them.
struct Score {
  static constexpr int block = 512;
  static constexpr Frames withEchoes = 112 * block;  ///< A length in which most delays are heard.
  Frames frames = 16 * block;                        ///< The plugin's latency is added.
  std::vector<int> blocks{block};                    ///< Their lengths, over and over.
  std::vector<Event> events;                         ///< In order, with offsets from the start of the score.
  bool hasNote = true;                               ///< The note of stimulus.h, from the first sample to the last.
  /// Both count frames from the start of the score. Without them: the noise, and a transport that plays on.
  std::function<float(int channel, Frames)> input;
  std::function<Transport(Frames)> transport;

  /// `samples` on every channel, then silence.
  Score& with(std::vector<float> samples);
};

/// No input and no note.
Score silenceOf(Frames frames);

/// A new instance of a plugin under test. Unlike a render, it makes up for none of the plugin's faults. [main]
class Specimen {
 public:
  static constexpr std::size_t mostEventsInBlock = 8192;
  static constexpr int restBlock = 64, detour = 4 * restBlock, settling = 256 * restBlock;

  Specimen(std::unique_ptr<Plugin> plugin, const Timing& timing);

  Plugin& plugin() { return instance_.plugin(); }
  PluginInstance& instance() { return instance_; }
  /// Only while active.
  Processor& processor() { return instance_.processor(); }
  /// For the next activation.
  Setup& setup() { return instance_.setup; }
  Frames framesIn(double seconds) const { return std::llround(seconds * instance_.setup.rate); }

  /// Does nothing if it is active, and wants no restart.
  void activate();
  void deactivate();
  /// Of a plugin that takes notes, in the dialect that it takes.
  Event note(bool isOn, Frames offset, Voice voice = {0, 0, noteKey, 0}) const;

  /// As the host's own knobs would.
  void set(const Settings& settings);
  bool load(const State& state);
  /// Hands values to an active plugin without audio.
  void flush(const Settings& settings);

  /// Each activates the plugin if need be. Silence with the transport stopped: by default, enough for values to settle.
  void rest(Frames frames = settling);
  /// The noise and the note of stimulus.h. Time goes on from one score to the next.
  Capture play(const Score& score);
  /// Gives a plugin that works by the clock, in timers or threads, the time to finish.
  void linger(double seconds);

  /// What the plugin reports now, and what it reported when it was last activated.
  Frames latency() { return instance_.processor().latency(); }
  Frames knownLatency() const { return knownLatency_; }

  /// [audio] Has each block of a score processed, and may do more before and after.
  using Process = std::function<void()>;
  std::function<void(const Block&, const Process&)> around = [](const Block&, const Process& process) { process(); };
  /// The main thread does this over and over while a score plays.
  std::function<void()> meanwhile;

 private:
  void runAudio(const std::function<void()>& task);
  void run(const Score& score, Frames frames, Capture* capture);
  std::vector<Event> withNote(std::vector<Event> events, Frames frames) const;

  PluginInstance instance_;
  bool takesNotes_ = false, takesMidi_ = false, isActive_ = false;
  Frames position_ = 0, knownLatency_ = 0;
  TempoMap tempo_;
};

/// Each setting as a jump at `offset`.
std::vector<Event> jumps(const Settings& settings, int offset = 0);

}  // namespace trimpot::check
