#include "live/gesture_inlet.h"

#include <cmath>

namespace trimpot::live {
namespace {

constexpr int glideStride = 16;  // Samples.

}  // namespace

GestureInlet::GestureInlet(PluginNode& node, SendGate& gate)
    : plugin_(node.plugin()),
      gate_(gate),
      glideSteps_(std::max(static_cast<int>(plugin_.instance().timing().frames(fadeSeconds) / glideStride), 1)) {
  constexpr std::size_t mostGlides = 256;
  const bool takesShortBlocks =
      plugin_.instance().timing().split && plugin_.scheduler().grid() == 1 && !plugin_.plugin().skipsShortBlocks();
  if (takesShortBlocks) glides_.reserve(mostGlides);
  node.beforeBlock = [this](int most) {
    takeGestures();
    return glideOn(most);
  };
}

Normalized GestureInlet::step(Glide& glide) const {
  glide.next = plugin_.position() + glideStride;
  return {std::lerp(glide.from.value, glide.to.value, std::min(1.0 * ++glide.steps / glideSteps_, 1.0))};
}

bool GestureInlet::take(GestureEvent& event) {
  using enum GestureEvent::Kind;
  const Frames now = plugin_.position();
  if (event.time == Edit::now) event.time = now;
  if (event.kind == hold || event.kind == release) plugin_.scheduler().hold(event.id, event.kind == hold, now);
  if (event.kind != move && event.kind != set) return true;
  std::erase_if(glides_, [&](const Glide& glide) { return glide.id == event.id; });
  if (event.glidesFrom && glides_.size() < glides_.capacity())
    event.value = step(glides_.emplace_back(Glide{event.id, *event.glidesFrom, event.value}));
  return !event.isNewToPlugin || plugin_.plugin().mailbox().deliver({event.id, event.value});
}

bool GestureInlet::takeGestures() {
  return gestures_.take([this](GestureEvent& event) { return take(event); });
}

int GestureInlet::glideOn(int most) {
  const Frames now = plugin_.position();
  for (Glide& glide : glides_) {
    if (glide.next <= now && gestures_.canReport()) {
      const Normalized value = step(glide);
      if (plugin_.plugin().mailbox().deliver({glide.id, value})) {
        gestures_.report({GestureEvent::Kind::move, glide.id, value, now});
      } else {
        --glide.steps;
      }
    }
    if (glide.steps < glideSteps_ && glide.next > now) most = std::min(most, static_cast<int>(glide.next - now));
  }
  std::erase_if(glides_, [&](const Glide& glide) { return glide.steps >= glideSteps_; });
  return most;
}

bool GestureInlet::flushGestures() {
  gestures_.look();
  gestures_.admit();
  const bool isDone = takeGestures();
  for (Glide& glide : glides_) glide = {glide.id, glide.from, glide.to, glideSteps_ - 1};
  glideOn(1);
  plugin_.instance().runAudio([this] { plugin_.drain(1); });
  return isDone;
}

}  // namespace trimpot::live
