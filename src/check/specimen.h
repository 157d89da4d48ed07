#pragma once

#include "check/capture.h"
#include "hosting/plugin_instance.h"

namespace trimpot::check {

using Settings = std::vector<Mailbox::Setting>;

/// What to play, in whole blocks as a DAW sends them.
struct Score {
  static constexpr int block = 512;
  Frames frames = 16 * block;      ///< The plugin's latency is added.
  std::vector<int> blocks{block};  ///< Their lengths, over and over.
  std::vector<Event> events;       ///< In order, with offsets from the start of the score.
};

/// A new instance of a plugin under test. Unlike a render, it makes up for none of the plugin's faults. [main]
class Specimen {
 public:
  static constexpr std::size_t mostEventsInBlock = 8192;
  static constexpr int restBlock = 64, detour = 4 * restBlock, settling = 256 * restBlock;

  Specimen(std::unique_ptr<Plugin> plugin, const Timing& timing);

  Plugin& plugin() { return instance_.plugin(); }
  PluginInstance& instance() { return instance_; }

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

 private:
  void activate();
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
