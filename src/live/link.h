#pragma once

#include "live/gesture_event.h"
#include "timeline/automated_plugin.h"

namespace trimpot::live {

/// Some channels, from one of their frames on.
struct Channels {
  std::span<float* const> all;
  int start = 0;
};

/// One stage of a chain that runs in real time. Its timeline lags the run's by the latency before it, so that its
/// automation, MIDI and sidechain meet the audio that they belong to. [audio] unless marked.
class Link {
 public:
  /// [main]
  Link(AutomatedPlugin& stage, int sidechainChannels) : stage_(stage), sidechainChannels_(sidechainChannels) {}

  /// [main, with the audio paused] Call it at first, and whenever a stage of the chain has restarted.
  void refit(Frames lag);

  /// Plays the frames from `clock` on, of which there is at most a block. Without `to`, they go to `output`.
  void play(Frames clock, int frames, Channels from, Channels sidechain, std::optional<Channels> to);
  Channels output() { return {(*output_)[0]}; }
  /// [main, with the audio paused] AutomationWriter the plugin the waiting cues in a block that takes no time. False if
  /// there are more than one block can carry.
  bool flushGestures();

  /// [any thread]
  AutomatedPlugin& stage() { return stage_; }
  GestureQueue& gestures() { return gestures_; }
  Frames position() const { return position_.load(std::memory_order_relaxed); }

 private:
  bool takeGestures();
  Channels delayed(Channels sidechain, int frames);

  AutomatedPlugin& stage_;
  GestureQueue gestures_;
  int sidechainChannels_;
  int mainInput_ = -1, sidechainInput_ = -1, mainOutput_ = -1;
  Frames lag_ = 0;
  std::optional<BusBuffers> output_, sidechain_, sidechainHistory_;
  Frames historyAt_ = 0;
  std::atomic<Frames> position_{0};
};

}  // namespace trimpot::live
