#pragma once

#include "graph/ring.h"
#include "timeline/automated_plugin.h"

namespace trimpot {

/// Runs one stage of an offline render on its own audio thread, from rings to rings, with its latency taken out: what
/// it writes at sample t belongs to what it read at t. The thread waits only between blocks. [main] unless marked.
class StageRunner {
 public:
  struct Output {
    int bus;  ///< -1 for the main one, whichever that is after a restart.
    Ring* ring;
  };

  /// `wakeOthers` is called on the audio thread when the rings have moved.
  StageRunner(AutomatedPlugin& stage, Ring& input, Ring* sidechain, std::vector<Output> outputs, Pulse& pulse,
              std::function<void()> wakeOthers);
  ~StageRunner() { stop(); }

  /// Lets it run until it has written this many frames.
  void setLimit(Frames frames);
  /// [any thread] Has it look at its rings again.
  void wake();
  /// Gives the plugin its turn on the main thread, and keeps the audio going.
  void serve();
  /// In place of `serve`: runs until the rings let it go no further or the stage has reached `end`, where a block is
  /// cut, and waits for that. False if it did nothing.
  bool runUpTo(Frames end);
  /// Waits for the audio thread to come to rest.
  void stop();

  AutomatedPlugin& stage() { return stage_; }

 private:
  void work();
  void prepare(bool needsUpdate);
  int nextBlock() const { return static_cast<int>(std::min<Frames>(block_, end_ - stage_.position())); }
  bool isDrained() const { return isDraining_ && written_ == stage_.position(); }
  bool canStep() const;
  void step();
  void findBuses();

  AutomatedPlugin& stage_;
  Ring& input_;
  Ring* sidechain_;
  std::vector<Output> outputs_;
  std::function<void()> wakeOthers_;
  int block_;
  int mainInput_ = -1, sidechainInput_ = -1, mainOutput_ = -1;
  Frames written_ = 0, toSkip_, end_ = LaneReader::never;
  bool isDraining_ = false;
  std::atomic<Frames> limit_{0};
  std::atomic<bool> shouldPause_{false};
  std::atomic<int> bell_{0};
  AudioThread thread_;
};

}  // namespace trimpot
