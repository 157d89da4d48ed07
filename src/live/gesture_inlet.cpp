#include "live/gesture_inlet.h"

namespace trimpot::live {

GestureInlet::GestureInlet(PluginNode& node) : plugin_(node.plugin()) {
  node.beforeBlock = [this] { takeGestures(); };
}

bool GestureInlet::takeGestures() {
  const Frames now = plugin_.position();
  return gestures_.take(now, [&](const GestureEvent& event) {
    using enum GestureEvent::Kind;
    if (event.kind == hold || event.kind == release) plugin_.scheduler().hold(event.id, event.kind == hold, now);
    const bool hasValue = event.kind == move || event.kind == set;
    return !hasValue || !event.isNewToPlugin || plugin_.plugin().mailbox().deliver({event.id, event.value});
  });
}

bool GestureInlet::flushGestures() {
  const bool isDone = takeGestures();
  plugin_.instance().runAudio([this] { plugin_.drain(1); });
  return isDone;
}

}  // namespace trimpot::live
