#pragma once

#include <memory>

#include "platform/audio_thread.h"
#include "platform/callback_queues.h"
#include "plugin/plugin.h"
#include "project/plugin_spec.h"

namespace trimpot {

/// Takes one plugin through its lifecycle. [main] unless marked.
class PluginInstance {
 public:
  PluginInstance(std::unique_ptr<Plugin> plugin, const Timing& timing);
  ~PluginInstance();

  Plugin& plugin() { return *plugin_; }
  const Timing& timing() const { return timing_; }
  /// [any thread] Where the last block that played began.
  const std::atomic<Frames>& position() const { return position_; }
  /// Only while active.
  Processor& processor() { return *processor_; }

  /// Activates the plugin for a moment, unless it has been active before. Some display times and frequencies for the
  /// rate that they last ran at. A reused plugin is not spared it: LSP's dynamics would give other samples.
  void tellRate();

  /// Each needs the audio to be paused. `activate` restarts a plugin that is active.
  void activate();
  void deactivate();

  /// Lists its parameters anew, since not every plugin says that their names have changed.
  void rereadParameters();

  /// Asks the active plugin for its latency. A later notice of that same latency restarts nothing.
  Frames readLatency();
  /// While it is inactive. They hold descriptors, which would keep the process from being copied.
  void stopWatchingQueues() { queues_.reset(); }
  /// [audio] Whether a new value may make the plugin queue a callback that the render can wait for.
  bool hasMessageQueue() const { return queues_ && queues_->hasMessageQueue(); }

  /// Deactivates the plugin and gives it up. The instance is of no more use.
  std::unique_ptr<Plugin> release();

  void setPreroll(std::optional<double> seconds) { timing_.preroll = seconds; }
  /// Runs the discarded pre-roll with the transport stopped, over again if the plugin restarts in it. Its first block
  /// carries `events`.
  void preroll(const MusicalTime& music = {}, std::span<const Event> events = {});
  /// The same for so many frames.
  void roll(Frames frames, const MusicalTime& music = {}, std::span<const Event> events = {});
  /// How many frames it has processed since it was activated.
  Frames framesPlayed() const { return played_; }
  /// See `Timing::timedBlocks`.
  std::span<const double> blockSeconds() const { return blockSeconds_; }
  /// With the audio paused: waits until the plugins' own threads have nothing to do.
  void awaitThreads();
  /// The same, and gives timers and threads that poll their turn, which takes time on the clock.
  void awaitPolling();
  /// Runs silence and the run loop until a state or a program has been loaded, and leaves the plugin inactive.
  void settle();
  /// Waits while the plugin says that it is loading a state, doing `meanwhile` over and over.
  void awaitRestore(const std::function<void()>& meanwhile = [] {});

  /// Whether the main thread may do an audio thread's work: the plugin has left it nothing to do meanwhile.
  bool canPlayOnMain();
  /// Does `task` as an audio thread, and serves the run loop until it ends. No player may be running the plugin.
  void runAudio(const std::function<void()>& task);
  /// [audio] Names the thread that the next blocks run on, so that a crash or a hang in them can be told.
  void runOn(Pulse& pulse) { pulse_ = &pulse; }
  /// [audio] Says where the next block begins, for messages.
  void reach(Frames position) {
    position_.store(position, std::memory_order_relaxed);
    pulse_->position.store(position, std::memory_order_relaxed);
  }
  /// [audio] Processes the inputs that the caller has filled.
  void process(const Block& block);
  /// [audio] After the last block. It saves `deactivate` a trip to an audio thread.
  void stop();
  /// [audio] Whether the main thread should have its turn before the next block. If so, `idle` must follow.
  bool wantsMain();

  /// Serves the plugin and adds to `changes`. Throws if a block was refused.
  void idle();
  /// The same while the audio thread may be running it.
  void idleBesideAudio();
  /// With the audio paused: the same, and offline waits for the callbacks that the plugin has queued.
  void catchUp();

  Setup setup;                ///< For the next activation.
  bool clearsOutputs = true;  ///< Before each block.
  unsigned changes = 0;       ///< `Change` bits that nobody has acted on.

 private:
  bool rollSilence(Frames frames, const MusicalTime& music, std::span<const Event> events);

  void serve();
  void watchThreads(const std::function<bool(PluginThreads&, double seconds)>& finish);
  void findQueues();
  bool finishCallbacks();

  std::unique_ptr<Plugin> plugin_;
  std::unique_ptr<Processor> processor_;
  Pulse* pulse_ = nullptr;
  std::atomic<Frames> position_{0};
  Label label_;
  Timing timing_;
  bool isStarted_ = false, knowsRate_ = false, hasLoadedState_ = false;
  std::atomic<const char*> refusal_{nullptr};
  Frames patience_ = 0, latency_ = 0, played_ = 0;
  double lastPause_ = 0;
  std::vector<double> blockSeconds_;
  std::optional<CallbackQueues> queues_;  // Only offline, where there is time to wait.
  bool waitsForCallbacks_ = true, hasToldOfThreads_ = false;
  std::atomic<bool> isWaitingForMain_{false};
  std::atomic<bool> isBeingServed_{false};  // A request has left the mailbox, and has not been met yet.
};

}  // namespace trimpot
