#pragma once

#include "graph/thread_pool.h"
#include "render/output_collector.h"
#include "render/source_feeder.h"

namespace trimpot {

/// Plays a graph as fast as it will go: a take, a file or a stream. The main thread serves the plugins, and the nodes
/// run on the pool's threads or on just one. Memory does not grow with the audio's length. [main]
class Pump {
 public:
  /// What its owner does while it plays.
  struct Hooks {
    /// [main] How much has been written. By then the plugins' edits and MIDI up to that time have come out.
    std::function<void(Frames written)> progress = [](Frames) {};
    /// [main] All that has arrived has been played. Waits for more; false ends the run where it stands.
    std::function<bool()> awaitInput = [] { return false; };
    /// [audio] The same on one thread, to spare the main one. If `finishInput` is true but `takeInput` is not,
    /// `awaitInput` follows before anything else is played.
    std::function<bool()> finishInput = [] { return false; }, takeInput = finishInput;
  };

  /// The output is at least `shortest` frames long, before its tail.
  Pump(ProjectGraph& project, ThreadPool& threads, Frames shortest);
  ~Pump() { threads_.abandon(); }

  /// Before it plays. All outputs get the same length.
  void addOutput(Ring& ring, AudioSink& sink) { outputs_.add(ring, sink, true); }
  /// The same for one whose sound has no say in that length.
  void addListener(Ring& ring, AudioSink& sink) { outputs_.add(ring, sink, false); }

  /// Before it plays: the outputs end there, if they have not ended before.
  void cutOffAt(Frames end) { outputs_.cutOffAt(end); }

  /// Before it plays, if every sink only copies to memory. If the sources do too, one thread fills the rings, runs the
  /// nodes and empties the rings, and the nodes are at rest whenever a `[main]` hook is called.
  void preferOneThread();

  /// Plays to the end, and gives the output's length.
  Frames run(const Hooks& hooks);
  /// Whether a source has given all that has arrived of it.
  bool isDry() const { return sources_.isDry(); }

 private:
  bool servePlugins();
  bool feed();
  bool drain();
  Frames paced(Frames wanted);
  void takeTurn(const Hooks& hooks);
  void playTurn(const Hooks& hooks, Pulse& pulse, double until);
  bool isOver() const;
  void finish();

  ProjectGraph& project_;
  Graph& graph_;
  ThreadPool& threads_;
  const Timing& timing_;
  Frames shortest_, tail_ = 0;
  SourceFeeder sources_;
  OutputCollector outputs_;
  double since_ = 0;  // When time 0 would have been on the clock, had all been paced.
  bool hasOneThread_ = false, isPoolRunning_ = false, isCompensated_ = false;
  bool hasNewLimits_ = false, isHeldByPace_ = false, isCaughtUp_ = false;
  std::atomic<bool> shouldStop_{false};
};

}  // namespace trimpot
