#pragma once

#include "graph/thread_pool.h"
#include "render/output_collector.h"
#include "render/source_feeder.h"

namespace trimpot {

/// Plays a graph as fast as it will go. The pool's threads run its nodes, while the main thread reads, writes and
/// serves the plugins. Memory does not grow with the audio's length. [main]
class OfflinePlayer {
 public:
  /// The output is at least `shortest` frames long, before its tail.
  OfflinePlayer(ProjectGraph& project, ThreadPool& threads, Frames shortest);
  ~OfflinePlayer() { threads_.abandon(); }

  /// Before it plays. All outputs get the same length.
  void addOutput(Ring& ring, AudioSink& sink) { outputs_.add(ring, sink, true); }
  /// The same for one whose sound has no say in that length.
  void addListener(Ring& ring, AudioSink& sink) { outputs_.add(ring, sink, false); }

  /// Before it plays: every sink only copies to memory. If the sources do too, and there is one plugin, one thread does
  /// all the work, which saves most handovers between threads and cores.
  void noteMemorySinks();

  /// Plays to the end, and gives the output's length. `progress` hears how much has been written; by then the plugins'
  /// edits and MIDI up to that time have come out.
  Frames run(const std::function<void(Frames written)>& progress);

  /// Before `run`, any number of times: plays what the sources have now, though more will come. The nodes take turns
  /// on one thread, and `beforeTurn` may set where each must stop.
  void advance(const std::function<void()>& beforeTurn);
  /// [audio] One turn of that, while the main thread leaves the graph alone. It stops where a plugin needs serving.
  void advanceAlone(Pulse& pulse);
  /// Does `task` as an audio thread, on the main one if all plugins allow that.
  void runAudio(const std::function<void(Pulse&)>& task);

 private:
  bool canPlayOnMain();
  bool feed();
  bool runNodes(Pulse& pulse);
  bool servePlugins(bool isRunning);
  bool exchangeAudio(Frames tail);
  void runInPool(Frames tail, const std::function<void(Frames)>& progress);
  void runAlone(Frames tail);
  void takeTurn(Frames tail, Pulse& pulse, double until);
  void takeTurnBeside(Frames tail);

  Frames paced(Frames wanted, double& since) const;
  bool isOver() const;

  ProjectGraph& project_;
  Graph& graph_;
  ThreadPool& threads_;
  const Timing& timing_;
  Frames shortest_;
  SourceFeeder sources_;
  OutputCollector outputs_;
  bool isCompensated_ = false, playsAlone_ = false;
  std::atomic<bool> shouldStop_{false};
};

}  // namespace trimpot
