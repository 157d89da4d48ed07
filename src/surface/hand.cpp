#include "surface/hand.h"

#include <algorithm>
#include <cmath>

#include "plugin/names.h"
#include "plugin/values.h"
#include "surface/reading.h"
#include "surface/travel.h"

namespace trimpot::surface {
namespace {

bool canMove(const Desk& desk, const Control& control) {
  return control.layer.type != LayerType::link && isLive(desk, control);
}

double ticksForAll(const Layer& layer, const Travel& travel) {
  constexpr int usual = 100;
  if (layer.turnsPerFullRange > 0) return std::max(layer.turnsPerFullRange * Hand::ticksPerTurn, 1.0);
  return travel.detents() > 0 && travel.detents() < 3 * usual ? travel.detents() : usual;
}

}  // namespace

Hand::Grip& Hand::grip(Address address) {
  const auto [entry, isNew] = grips_.try_emplace(address);
  if (isNew) desk_.grab(address);
  entry->second.movedAt = desk_.now();
  return entry->second;
}

void Hand::set(Address address, Normalized value) {
  grip(address);
  desk_.set(address, value);
}

void Hand::jump(Address address, Normalized value) {
  set(address, value);
  if (!grips_.at(address).isHeld) letGo(address);
}

void Hand::touch(const Control& control) {
  if (canMove(desk_, control)) grip(control.address()).isHeld = true;
}

void Hand::letGo(Address address) {
  const auto node = grips_.extract(address);
  if (!node) return;
  const Grip& grip = node.mapped();
  if (grip.onRelease && desk_.now() >= grip.releaseActsFrom && desk_.canSet(address))
    desk_.set(address, *grip.onRelease);
  desk_.release(address);
}

void Hand::letGoOfAll() {
  while (!grips_.empty()) letGo(grips_.begin()->first);
}

bool Hand::isHolding() const {
  return std::ranges::any_of(grips_, [](const auto& entry) { return entry.second.isHeld; });
}

void Hand::expire() {
  for (auto next = grips_.begin(); next != grips_.end();) {
    const auto& [address, grip] = *next++;
    if (!grip.isHeld && desk_.now() - grip.movedAt >= restSeconds) letGo(address);
  }
}

void Hand::moveTo(const Control& control, double position) {
  if (!canMove(desk_, control) || !std::isfinite(position)) return;
  const Travel travel(control.layer, *desk_.parameter(control));
  set(control.address(), travel.valueAt(travel.confined(position)));
}

void Hand::turn(const Control& control, double ticks) {
  if (!canMove(desk_, control) || !std::isfinite(ticks)) return;
  const auto address = control.address();
  const Travel travel(control.layer, *desk_.parameter(control));
  const auto value = desk_.rig().value(address);
  const bool goesOn =
      lastTurn_ && lastTurn_->address == address && std::abs(lastTurn_->value.value - value.value) < 1e-6;
  const double from = goesOn ? lastTurn_->position : travel.positionOf(value);
  const double position = travel.confined(from + ticks / ticksForAll(control.layer, travel));
  lastTurn_ = {address, travel.valueAt(position), position};
  set(address, lastTurn_->value);
}

void Hand::press(const Control& control) {
  if (!canMove(desk_, control)) return;
  const auto address = control.address();
  Grip& held = grip(address);
  if (std::exchange(held.isPressed, true)) return;
  held.isHeld = true;
  const Travel travel(control.layer, *desk_.parameter(control));
  const auto before = desk_.rig().value(address);
  const double from = travel.positionOf(before);
  double to = 1;
  switch (const auto style = control.layer.switchStyle) {
    case SwitchStyle::push:
      held.onRelease = travel.valueAt(0);
      break;
    case SwitchStyle::latch:
      to = from < 0.5 ? 1 : 0;
      held.onRelease = before;
      held.releaseActsFrom = desk_.now() + latchSeconds;
      break;
    default:
      to = travel.stepFrom(from, style == SwitchStyle::pushInc || style == SwitchStyle::pushIncLooped ? 1 : -1,
                           style == SwitchStyle::pushIncLooped || style == SwitchStyle::pushDecLooped);
  }
  set(address, travel.valueAt(to));
}

void Hand::type(const Control& control, std::string_view text) {
  const auto* parameter = desk_.parameter(control);
  if (!parameter) fail("this control has no parameter");
  requireSettable(*parameter);
  jump(control.address(), Values(desk_.rig().plugin(control.plugin), *parameter).read(text));
}

void Hand::reset(const Control& control) {
  if (canMove(desk_, control)) jump(control.address(), desk_.parameter(control)->initial);
}

}  // namespace trimpot::surface
