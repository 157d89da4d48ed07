#include "kit/vst3/stand_ins.h"

namespace trimpot::kit {
namespace {

// A host keeps no order between queues. On one frame, they are taken in the order in which senders write them.
constexpr std::array standInOrder{BendRange::resetAll,     BendRange::nrpnHigh, BendRange::nrpnLow,
                                  BendRange::rpnHigh,      BendRange::rpnLow,   BendRange::dataEntry,
                                  BendRange::fineDataEntry};

}  // namespace

Vst3StandIns::Vst3StandIns(Instance& instance) : instance_(instance) {
  const auto isMapped = [&](const Resettable& one) { return instance.midiMap.target(one.controller) != MidiMap::none; };
  if (std::ranges::none_of(resettables_, isMapped)) return;
  std::ranges::copy_if(standInOrder, std::back_inserter(controllers_),
                       [&](int controller) { return !instance.registry.find(idOf(controller)); });
  messages_.reserve(mostMessages);
}

std::optional<int> Vst3StandIns::controllerOf(vst::ParamID id) const {
  const auto found = std::ranges::find(controllers_, id, idOf);
  return found == controllers_.end() ? std::nullopt : std::optional(*found);
}

void Vst3StandIns::begin(int32 lastFrame) {
  messages_.clear();
  next_ = 0;
  lastFrame_ = lastFrame;
  for (auto& one : resettables_) one.lastFrame = -1;
}

void Vst3StandIns::read(vst::IParamValueQueue& queue, const Slot* slot) {
  if (controllers_.empty()) return;
  if (!slot) {
    if (const auto controller = controllerOf(queue.getParameterId())) add(queue, *controller);
    return;
  }
  for (auto& one : resettables_) {
    if (instance_.midiMap.target(one.controller) != slot->info.id) continue;
    double value = 0;
    one.hasMoved |= queue.getPoint(queue.getPointCount() - 1, one.lastFrame, value) == kResultOk;
    if (one.controller == pitchBend) add(queue, pitchBend);
  }
}

void Vst3StandIns::add(vst::IParamValueQueue& queue, int controller) {
  const auto orderOf = [](const Message& message) {
    return std::tuple(message.frame, message.round, std::ranges::find(standInOrder, message.controller));
  };
  Message message{.frame = -1, .controller = controller};
  for (int32 i = 0, count = queue.getPointCount(); i < count; ++i) {
    // Of too many points, the last is the one that must not be lost.
    if (messages_.size() + standInOrder.size() >= mostMessages) i = count - 1;
    int32 frame = 0;
    if (messages_.size() == mostMessages || queue.getPoint(i, frame, message.value) != kResultOk) return;
    frame = std::clamp(frame, 0, lastFrame_);
    message.round = frame == message.frame ? message.round + 1 : 0;
    message.frame = frame;
    message.value = message.value > 0 ? std::min(message.value, 1.0) : 0;
    messages_.insert(std::ranges::upper_bound(messages_, orderOf(message), {}, orderOf), message);
  }
}

void Vst3StandIns::applyNext() {
  const auto [frame, round, controller, normalized] = messages_[next_++];
  if (controller == pitchBend) {
    bend_ = (std::round(normalized * 16383) - 8192) / 8192;
    if (!range_.isUsual()) retune();
    return;
  }
  const auto value = static_cast<int>(std::lround(normalized * 127));
  const bool isSelection = controller >= BendRange::nrpnLow && controller <= BendRange::rpnHigh;
  if (value == resting && !isSelection) return;
  if (range_.take(controller, value)) retune();
  if (controller == BendRange::resetAll) reset(frame);
  // Many hosts keep only a parameter's last value in a block. Of "select, enter, deselect" they lose the selection.
  // The other registered parameters that files set are tunings, whose entries are near 64.
  constexpr int widestUsualRange = 24;
  const bool lostSelection = controller == BendRange::dataEntry && range_.selected() == BendRange::nothing;
  if (lostSelection && value >= 1 && value <= widestUsualRange && isDeselectedAt(frame) && range_.set(value)) retune();
}

bool Vst3StandIns::isDeselectedAt(int32 frame) const {
  const auto has = [&](int controller) {
    return std::ranges::any_of(messages_,
                               [&](const Message& one) { return one.controller == controller && one.frame == frame; });
  };
  return has(BendRange::rpnLow) && !has(BendRange::nrpnLow);
}

void Vst3StandIns::reset(int32 frame) {
  for (auto& one : resettables_) {
    auto* slot = instance_.registry.find(instance_.midiMap.target(one.controller));
    // A value that comes with the reset or after it stands.
    if (!slot || one.lastFrame >= frame || !std::exchange(one.hasMoved, false)) continue;
    instance_.engine.set(*slot, slot->scale.fromNormalized(one.rest));
    instance_.engine.post(news::values);
    if (one.controller != pitchBend) continue;
    bend_ = 0;
    if (!range_.isUsual()) retune();
  }
}

}  // namespace trimpot::kit
