#include "kit/editor/pointer.h"

#include <numbers>
#include <utility>

namespace trimpot::kit {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;
constexpr double linearTravel = 200;  // Points of upward drag for the whole range.
constexpr double deadRadius = 4;      // So near the middle, the mouse has no direction.
constexpr std::uint32_t doubleClickMilliseconds = 400;

double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }
double angleOf(Point point, Point centre) { return std::atan2(point.x - centre.x, centre.y - point.y); }

double positionAt(const Slot& slot, double travel) {
  const double position = std::lerp(slot.scale.low(), slot.scale.high(), travel);
  return slot.scale.confine(slot.scale.steps() > 0 ? std::round(position) : position);
}

}  // namespace

void Pointer::take(const Mouse& mouse) {
  using enum Mouse::Action;
  const bool free = !drag_ && !menu_ && instance_.sheet == Sheet::none;
  if (mouse.action == move && drag_) turn(mouse);
  if (mouse.action == move && scrolling_) panel_.scrollTo(mouse.at.y);
  if (mouse.action == Mouse::Action::press && !drag_) this->press(mouse);
  if (mouse.action == release && !menu_) letGo();
  if ((mouse.action == wheelUp || mouse.action == wheelDown) && free) wheel(mouse, mouse.action == wheelUp ? 1 : -1);
  if (const auto* slot = slotAt(mouse.at); mouse.action == rightPress && free && slot) toggleLearning(*slot);
  if (mouse.action != leave || !drag_) at_ = mouse.action == leave ? Point{-1, -1} : mouse.at;
}

void Pointer::letGo() {
  menu_.reset();
  scrolling_ = false;
  if (const auto drag = std::exchange(drag_, {})) instance_.edit({Edit::Step::end, drag->knob.id});
}

std::optional<std::uint32_t> Pointer::focus() const {
  if (drag_) return drag_->knob.id;
  if (menu_) return menu_->id;
  const auto* slot = instance_.sheet == Sheet::none ? slotAt(at_) : nullptr;
  return slot ? std::optional(slot->info.id) : std::nullopt;
}

void Pointer::press(const Mouse& mouse) {
  const auto toggle = [&](Sheet sheet) { instance_.sheet = instance_.sheet == sheet ? Sheet::none : sheet; };
  if (const auto menu = std::exchange(menu_, {})) {
    const auto* slot = instance_.registry.find(menu->id);
    if (const auto item = menu->itemAt(mouse.at); item && slot) set(*slot, *item);
  } else if (panel_.helpButton().holds(mouse.at)) {
    toggle(Sheet::help);
  } else if (panel_.aboutButton().holds(mouse.at)) {
    toggle(Sheet::about);
  } else if (panel_.modeButton().holds(mouse.at)) {
    instance_.knobMode = static_cast<KnobMode>((static_cast<int>(instance_.knobMode) + 1) % 3);
  } else if (instance_.sheet != Sheet::none) {
    instance_.sheet = Sheet::none;
  } else if (const auto* slot = slotAt(mouse.at)) {
    press(Control(*panel_.controlAt(mouse.at)), *slot, mouse);
  } else if (panel_.body().holds(mouse.at) && mouse.at.x > panel_.width() - 14) {
    scrolling_ = true;
    panel_.scrollTo(mouse.at.y);
  }
}

void Pointer::press(const Control& control, const Slot& slot, const Mouse& mouse) {
  const auto last = std::exchange(lastPress_, mouse);
  if (control.look == Control::Look::toggle) return set(slot, 1 - slot.position());
  if (last && mouse.milliseconds - last->milliseconds < doubleClickMilliseconds && distance(last->at, mouse.at) < 5) {
    lastPress_.reset();
    return set(slot, slot.initial);
  }
  if (control.look == Control::Look::list) {
    if (control.field().holds(mouse.at)) menu_ = panel_.menuFor(control, slot.scale.steps() + 1);
    return;
  }
  drag_ = Drag{control, slot.normalized()};
  at_ = mouse.at;
  instance_.edit({Edit::Step::begin, control.id});
  if (drag_ && instance_.knobMode == KnobMode::circular) turn(mouse);
}

void Pointer::turn(const Mouse& mouse) {
  const auto* slot = instance_.registry.find(drag_->knob.id);
  if (!slot) return;
  if (lastPress_ && distance(lastPress_->at, mouse.at) >= 5) lastPress_.reset();
  const auto centre = drag_->knob.centre();
  const auto sweep = sweepOf(*slot);
  const double speed = mouse.fine ? 0.1 : 1;
  auto& travel = drag_->travel;
  if (instance_.knobMode == KnobMode::linear) {
    travel += speed * (at_.y - mouse.at.y) / linearTravel;
  } else if (distance(mouse.at, centre) < deadRadius || distance(at_, centre) < deadRadius) {
    return;
  } else if (instance_.knobMode == KnobMode::relativeCircular || mouse.fine) {
    travel += speed * std::remainder(angleOf(mouse.at, centre) - angleOf(at_, centre), fullTurn) / sweep.length;
  } else {
    const double pointed = (angleOf(mouse.at, centre) - sweep.start) / sweep.length;
    // Once at an end, passing through the gap below the knob must not throw the value to the other.
    const bool crossed =
        mouse.action == Mouse::Action::move && (travel == 0 || travel == 1) && std::abs(pointed - travel) > 0.5;
    if (!crossed || slot->scale.isPeriodic()) travel = pointed;
  }
  if (!slot->scale.isPeriodic()) travel = std::clamp(travel, 0.0, 1.0);
  const double position = positionAt(*slot, travel);
  if (position != slot->position()) instance_.edit({Edit::Step::value, slot->info.id, position});
}

void Pointer::wheel(const Mouse& mouse, int direction) {
  const auto* slot = slotAt(mouse.at);
  // In a panel that scrolls, knobs pass under the mouse, and must not be turned by that.
  if (!slot || panel_.scrollThumb().height > 0) return panel_.scrollBy(-48.0 * direction);
  const int steps = slot->scale.steps();
  const double step = steps > 0 ? (slot->isList() ? -1.0 : 1.0) / steps : mouse.fine ? 0.002 : 0.02;
  set(*slot, positionAt(*slot, slot->normalized() + direction * step));
}

void Pointer::toggleLearning(const Slot& slot) {
  if (!instance_.buses().notes) return;
  Host host(instance_);
  instance_.midiMap.learner == slot.info.id ? host.unlearn(slot.face) : host.learn(slot.face);
}

void Pointer::set(const Slot& slot, double position) {
  if (position == slot.position()) return;
  const auto id = slot.info.id;
  for (const auto step : {Edit::Step::begin, Edit::Step::value, Edit::Step::end}) instance_.edit({step, id, position});
}

Slot* Pointer::slotAt(Point point) const {
  const auto* control = panel_.controlAt(point);
  return control && control->look != Control::Look::meter ? instance_.registry.find(control->id) : nullptr;
}

}  // namespace trimpot::kit
