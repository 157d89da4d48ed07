#pragma once

#include "graph/plugin_node.h"
#include "live/gesture_event.h"

namespace trimpot::live {

/// Where the moves of a hand reach one plugin of a live run: just before each of its blocks. [any thread] unless
/// marked.
class GestureInlet {
 public:
  /// [main]
  explicit GestureInlet(PluginNode& node);
  GestureInlet(const GestureInlet&) = delete;
  GestureInlet& operator=(const GestureInlet&) = delete;

  /// [main, with the audio paused] Gives the plugin the waiting moves, in a block that takes no time. False if there
  /// are more than one block can carry.
  bool flushGestures();
  /// [audio] After each period.
  void publishPosition() { position_.store(plugin_.position(), std::memory_order_relaxed); }

  AutomatedPlugin& plugin() { return plugin_; }
  GestureQueue& gestures() { return gestures_; }
  /// On the plugin's own timeline, which lags the run's by the latency before it.
  Frames position() const { return position_.load(std::memory_order_relaxed); }

 private:
  bool takeGestures();

  AutomatedPlugin& plugin_;
  GestureQueue gestures_;
  std::atomic<Frames> position_{0};
};

}  // namespace trimpot::live
