#pragma once

#include "graph/plugin_node.h"
#include "live/gesture_event.h"
#include "live/move_queue.h"

namespace trimpot::live {

/// Where the moves of a hand reach one plugin of a live run: just before each of its blocks. [any thread] unless
/// marked.
class GestureInlet {
 public:
  /// [main]
  GestureInlet(PluginNode& node, SendGate& gate);
  GestureInlet(const GestureInlet&) = delete;
  GestureInlet& operator=(const GestureInlet&) = delete;

  /// [main, with the audio paused] Gives the plugin the waiting moves, in a block that takes no time. False if there
  /// are more than one block can carry.
  bool flushGestures();
  /// [audio] After each period.
  void publishPosition() { position_.store(plugin_.position(), std::memory_order_relaxed); }

  AutomatedPlugin& plugin() { return plugin_; }
  MoveQueue<GestureEvent>& gestures() { return gestures_; }
  SendGate& gate() { return gate_; }
  /// On the plugin's own timeline, which lags the run's by the latency before it.
  Frames position() const { return position_.load(std::memory_order_relaxed); }

 private:
  struct Glide {
    ParamId id;
    Normalized from, to;
    int steps = 0;  // Taken so far.
    Frames next = 0;
  };
  bool takeGestures();
  bool take(GestureEvent& event);
  Normalized step(Glide& glide) const;
  int glideOn(int most);

  AutomatedPlugin& plugin_;
  SendGate& gate_;
  MoveQueue<GestureEvent> gestures_;
  std::vector<Glide> glides_;
  int glideSteps_;
  std::atomic<Frames> position_{0};
};

}  // namespace trimpot::live
