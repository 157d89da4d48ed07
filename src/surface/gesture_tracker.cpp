#include "surface/gesture_tracker.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "surface/reading.h"
#include "surface/travel.h"

namespace trimpot::surface {
namespace {

bool canMove(const SurfaceModel& model, const Control& control) {
  return control.layer.type != LayerType::link && isLive(model, control);
}

double ticksForAll(const Layer& layer, const Travel& travel) {
  constexpr int usual = 100;
  if (layer.turnsPerFullRange > 0) return std::max(layer.turnsPerFullRange * GestureTracker::ticksPerTurn, 1.0);
  return travel.detents() > 0 && travel.detents() < 3 * usual ? travel.detents() : usual;
}

}  // namespace

GestureTracker::Grip& GestureTracker::grip(Address address) {
  const auto [entry, isNew] = grips_.try_emplace(address);
  if (isNew) model_.grab(address);
  entry->second.movedAt = model_.now();
  return entry->second;
}

void GestureTracker::set(Address address, Normalized value) {
  grip(address);
  model_.set(address, value);
}

void GestureTracker::jump(Address address, Normalized value) {
  set(address, value);
  if (!grips_.at(address).isHeld) letGo(address);
}

void GestureTracker::touch(const Control& control) {
  if (canMove(model_, control)) grip(control.address()).isHeld = true;
}

void GestureTracker::letGo(Address address) {
  const auto node = grips_.extract(address);
  if (!node) return;
  const Grip& grip = node.mapped();
  if (grip.onRelease && model_.now() >= grip.releaseActsFrom && model_.canSet(address))
    model_.set(address, *grip.onRelease);
  model_.release(address);
}

void GestureTracker::letGoOfAll() {
  while (!grips_.empty()) letGo(grips_.begin()->first);
}

bool GestureTracker::isHolding() const {
  return std::ranges::any_of(grips_, [](const auto& entry) { return entry.second.isHeld; });
}

void GestureTracker::expire() {
  for (auto next = grips_.begin(); next != grips_.end();) {
    const auto& [address, grip] = *next++;
    if (!grip.isHeld && model_.now() - grip.movedAt >= restSeconds) letGo(address);
  }
}

void GestureTracker::moveTo(const Control& control, double position) {
  if (!canMove(model_, control) || !std::isfinite(position)) return;
  const Travel travel(control.layer, *model_.parameter(control));
  set(control.address(), travel.valueAt(travel.confined(position)));
}

void GestureTracker::turn(const Control& control, double ticks) {
  if (!canMove(model_, control) || !std::isfinite(ticks)) return;
  const auto address = control.address();
  const Travel travel(control.layer, *model_.parameter(control));
  const auto value = model_.host().value(address);
  const bool goesOn =
      lastTurn_ && lastTurn_->address == address && std::abs(lastTurn_->value.value - value.value) < 1e-6;
  const double from = goesOn ? lastTurn_->position : travel.positionOf(value);
  const double position = travel.confined(from + ticks / ticksForAll(control.layer, travel));
  lastTurn_ = {address, travel.valueAt(position), position};
  set(address, lastTurn_->value);
}

void GestureTracker::press(const Control& control) {
  if (!canMove(model_, control)) return;
  const auto address = control.address();
  Grip& held = grip(address);
  if (std::exchange(held.isPressed, true)) return;
  held.isHeld = true;
  const Travel travel(control.layer, *model_.parameter(control));
  const auto before = model_.host().value(address);
  const double from = travel.positionOf(before);
  double to = 1;
  switch (const auto style = control.layer.switchStyle) {
    case SwitchStyle::push:
      held.onRelease = travel.valueAt(0);
      break;
    case SwitchStyle::latch:
      to = from < 0.5 ? 1 : 0;
      held.onRelease = before;
      held.releaseActsFrom = model_.now() + latchSeconds;
      break;
    default:
      to = travel.stepFrom(from, style == SwitchStyle::pushInc || style == SwitchStyle::pushIncLooped ? 1 : -1,
                           style == SwitchStyle::pushIncLooped || style == SwitchStyle::pushDecLooped);
  }
  set(address, travel.valueAt(to));
}

void GestureTracker::type(const Control& control, std::string_view text) {
  if (!model_.parameter(control)) fail("this control has no parameter");
  jump(control.address(), model_.read(control.address(), text));
}

void GestureTracker::choose(const Control& control, Normalized value) {
  if (canMove(model_, control)) jump(control.address(), value);
}

void GestureTracker::reset(const Control& control) {
  if (canMove(model_, control)) jump(control.address(), model_.parameter(control)->initial);
}

}  // namespace trimpot::surface
