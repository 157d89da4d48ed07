#include "surface/mackie_transport.h"

#include "base/quantity.h"

namespace trimpot::surface {
namespace {

enum TransportButton {
  firstScene = 0x36,
  lastScene = 0x3d,
  saveKey = 0x50,
  undoKey = 0x51,
  cycleKey = 0x56,
  rewindKey = 0x5b,
  forwardKey,
  stopKey,
  playKey
};

}  // namespace

void MackieTransport::skip(double seconds) {
  if (const auto now = model_.desk().transport())
    model_.desk().seek(formatNumber(std::max(now->position + seconds, 0.0)) + 's');
}

void MackieTransport::jog(int ticks) {
  constexpr double tickSeconds = 0.25;
  if (model_.host().desk()) skip(ticks * tickSeconds);
}

bool MackieTransport::press(int button) {
  constexpr double skipSeconds = 5;
  if (!model_.host().desk()) return false;
  Desk& desk = model_.desk();
  const auto now = desk.transport().value_or(TransportView{});
  if (button >= firstScene && button <= lastScene) {
    if (const auto scenes = desk.scenes(); button - firstScene < std::ssize(scenes))
      model_.callScene(scenes[button - firstScene].name);
  } else if (button == playKey || button == stopKey) {
    button == stopKey && !now.rolls ? desk.seek("0") : desk.roll(button == playKey);
  } else if (button == rewindKey || button == forwardKey) {
    skip(button == forwardKey ? skipSeconds : -skipSeconds);
  } else if (button == cycleKey) {
    desk.setLoop(!now.loops, "", "");
  } else if (button == undoKey || button == saveKey) {
    button == undoKey ? model_.undo() : void(desk.save());
  } else {
    return false;
  }
  return true;
}

void MackieTransport::draw(Lamps& lamps, Digits& digits) const {
  constexpr int lit = 0x7f, dot = 0x40;
  if (!model_.host().desk()) return;
  for (int button = firstScene; const SceneView& scene : model_.desk().scenes()) {
    if (button <= lastScene) lamps[button++] = scene.isCurrent ? lit : 0;
  }
  const auto now = model_.desk().transport();
  if (!now) return;
  lamps[now->rolls ? playKey : stopKey] = lit;
  lamps[cycleKey] = now->loops ? lit : 0;
  const auto tenths = static_cast<long long>(10 * now->position);
  const auto text = fmt::format("{:3}{:02}{:02}{}  ", tenths / 36000, tenths / 600 % 60, tenths / 10 % 60, tenths % 10);
  for (std::size_t i = 0; i < digits.size(); ++i)
    digits[i] = text[text.size() - 1 - i] | (i == 3 || i == 5 || i == 7 ? dot : 0);
}

}  // namespace trimpot::surface
