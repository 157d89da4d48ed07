#include <utility>

#include "kit/instance.h"

namespace trimpot::kit {

Gesture::Gesture(Instance& instance, std::uint32_t id) : instance_(&instance), id_(id) {
  instance.edit({Edit::Step::begin, id});
}

Gesture::Gesture(Gesture&& other) noexcept : instance_(std::exchange(other.instance_, nullptr)), id_(other.id_) {}

Gesture::~Gesture() {
  if (instance_) instance_->edit({Edit::Step::end, id_});
}

void Gesture::set(double plain) {
  const auto* slot = instance_->registry.find(id_);
  if (slot) instance_->edit({Edit::Step::value, id_, slot->scale.fromPlain(plain)});
}

Task::~Task() {
  if (progress_) progress_->finished = true;
}

void Task::update(double fraction) { progress_->fraction = std::clamp(fraction, 0.0, 1.0); }

Gesture Host::edit(const Parameter& parameter) { return {*instance_, parameter.id()}; }
void Host::together(const std::function<void()>& edits) { instance_->together(edits); }
void Host::markDirty() { instance_->announce(news::dirty); }

void Host::valuesChanged() { instance_->announce(news::values); }
void Host::namesChanged() { instance_->announce(news::names); }
void Host::parametersChanged() { instance_->announce(news::parametersDue); }
void Host::latencyChanged() { instance_->announce(news::latency); }
void Host::busesChanged() { instance_->announce(news::busesDue); }
void Host::pagesChanged() { instance_->announce(news::pages); }
void Host::expressionsChanged() { instance_->announce(news::expressions); }
void Host::routingChanged() { instance_->announce(news::routing); }
void Host::needsRealtimeChanged() { instance_->announce(news::realtime); }
void Host::tailChanged() { instance_->engine.offerTail(); }

void Host::clear(const Parameter& parameter, References which) { instance_->format.clear(parameter.id(), which); }

bool Host::requestBus(Direction direction, std::size_t index, bool active) {
  const auto& buses = instance_->buses();
  return index < (direction == Direction::input ? buses.inputs : buses.outputs).size() &&
         instance_->format.requestBus(direction, index, active);
}

bool Host::requestEditor() { return instance_->format.requestEditor(); }

Task Host::startTask(std::string description, Task::Kind kind) {
  auto progress = std::make_shared<TaskProgress>();
  progress->description = std::move(description);
  progress->kind = kind;
  instance_->format.follow(progress);
  return Task(progress);
}

void Host::learn(const Parameter& parameter) {
  if (!Slot::of(parameter).isMeter()) instance_->midiMap.learner = parameter.id();
}

void Host::unlearn(const Parameter& parameter) {
  auto& map = instance_->midiMap;
  if (map.learner == parameter.id()) map.learner = MidiMap::none;
  if (!map.controllerOf(parameter.id())) return;
  map.forget(parameter.id());
  instance_->announce(news::midiMap | news::dirty);
}

void Host::requestCallback() { instance_->engine.post(news::callback); }

}  // namespace trimpot::kit
