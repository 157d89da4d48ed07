#pragma once

#include <deque>

#include "graph/stage_runner.h"
#include "render/output_collector.h"

namespace trimpot {

/// Renders a chain as fast as it will go. Each stage has an audio thread, while the main thread reads, writes and
/// serves the plugins. Memory does not grow with the audio's length. [main]
class OfflineRender {
 public:
  struct Tap {
    int bus;  ///< -1 for the main one.
    AudioSink* sink;
  };
  struct Link {
    AutomatedPlugin* stage;
    AudioSource* sidechain = nullptr;
    std::vector<Tap> taps;
  };

  /// Without `input` the chain gets silence. The output is at least `shortest` frames long, before its tail.
  OfflineRender(std::span<const Link> chain, AudioSource* input, Frames shortest, std::optional<Frames> fixedTail);
  ~OfflineRender();

  /// Runs to the end, and gives the output's length. `progress` hears how much has been written; by then the plugins'
  /// edits up to that time have reached their listeners.
  Frames run(const std::function<void(Frames written)>& progress);

  /// Before `run`, any number of times: renders what the sources have now, though more will come. The stages take
  /// turns. `endOf` is asked before each turn for a sample at which that stage must cut a block and wait.
  void advance(const std::function<Frames(std::size_t stage)>& endOf);

  /// The width of a stage's output as the next stage or a sink gets it.
  static int widthOf(AutomatedPlugin& stage, int bus = -1);

 private:
  struct Feed {
    AudioSource* source;
    Ring* ring;
    Frames length = 0;
    bool hasEnded = false;
  };
  Ring& addFeed(AudioSource* source);
  bool fill(Feed& feed, bool mayEnd = true);
  void setLimits();
  Frames reportedTail();

  HostContext& context_;
  Timing timing_;
  Frames shortest_;
  std::deque<Ring> rings_;
  std::vector<Feed> feeds_;  // The input, then the sidechains.
  std::vector<float*> pointers_;
  OutputCollector outputs_;
  std::deque<StageRunner> runners_;
};

}  // namespace trimpot
