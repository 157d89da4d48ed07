#pragma once

#include <memory>

#include "engine/recipe.h"
#include "platform/audio_thread.h"
#include "plugin/plugin.h"

namespace trimpot {

/// Takes one plugin through its lifecycle, with an audio thread of its own. [main] unless marked.
class Driver {
 public:
  /// `index` tells its audio thread from those of other plugins that run at the same time.
  Driver(std::unique_ptr<Plugin> plugin, std::size_t index, const Timing& timing);
  ~Driver();

  Plugin& plugin() { return *plugin_; }
  const Timing& timing() const { return timing_; }
  AudioThread& thread() { return thread_; }
  Pulse& pulse() { return pulse_; }
  /// Only while active.
  Processor& processor() { return *processor_; }

  /// Activates the plugin for a moment, unless it has been active before. Some display times and frequencies for the
  /// rate that they last ran at.
  void tellRate();

  /// Each needs the audio to be paused. `activate` restarts a plugin that is active.
  void activate();
  void deactivate();

  /// Deactivates the plugin and gives it up. The driver is of no more use.
  std::unique_ptr<Plugin> release();

  void setPreroll(double seconds) { timing_.preroll = seconds; }
  /// Runs the discarded pre-roll with the transport stopped, over again if the plugin restarts in it. Its first block
  /// carries `events`.
  void preroll(const MusicalTime& music = {}, std::span<const Event> events = {});
  /// Runs silence and the run loop until a state or a program has been loaded, and leaves the plugin inactive.
  void settle();
  /// Waits while the plugin says that it is loading a state, doing `meanwhile` over and over.
  void awaitRestore(const std::function<void()>& meanwhile = [] {});

  /// [audio] Processes the inputs that the caller has filled.
  void process(const Block& block);
  /// [audio] Whether the main thread should have its turn before the next block.
  bool wantsMain();

  /// Serves the plugin, also beside the audio thread, and adds to `changes`. Throws if a block was refused.
  void idle();

  Setup setup;           ///< For the next activation.
  unsigned changes = 0;  ///< `Change` bits that nobody has acted on.

 private:
  bool rollSilence(Frames frames, const MusicalTime& music, std::span<const Event> events);

  std::unique_ptr<Plugin> plugin_;
  std::unique_ptr<Processor> processor_;
  Pulse& pulse_;
  Label label_;
  Timing timing_;
  bool isStarted_ = false, knowsRate_ = false;
  std::atomic<const char*> refusal_{nullptr};
  Frames patience_ = 0;
  AudioThread thread_;
};

}  // namespace trimpot
