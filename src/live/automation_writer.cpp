#include "live/automation_writer.h"
#include <cmath>
#include "base/quantity.h"

namespace trimpot::live {
namespace {

// In seconds.
constexpr double stillness = 0.3;  // Ends a take that no gesture bounds.
constexpr double longestGroup = 0.1;
constexpr double followInterval = 1.0 / 60;

}  // namespace

AutomationWriter::AutomationWriter(GestureInlet& inlet, Mode mode, Recorder* recorder, std::vector<GestureInlet*> twins)
    : inlet_(inlet), twins_(std::move(twins)), plugin_(inlet.plugin().plugin()), mode_(mode), recorder_(recorder) {
  const EventScheduler& scheduler = inlet.plugin().scheduler();
  for (const Lane& lane : scheduler.lanes()) {
    const ParamId id{lane.target};
    if (scheduler.valueLane(id) != &lane) continue;
    playing_.emplace(id, Playing{.lane = &lane, .isLatched = mode == Mode::write});
    if (mode == Mode::write) add({GestureEvent::Kind::hold, id});
  }
  send();
  for (const Parameter& parameter : plugin_.parameters()) {
    if (!recorder && twins_.empty() && !plugin_.hasSeparateController()) break;
    if (!parameter.flags.readOnly && !parameter.flags.hidden) known_[parameter.id] = plugin_.value(parameter.id);
  }
  plugin_.listener.edited = [this](const Edit& edit) { noteEdit(edit); };
  plugin_.listener.followed = [this](ParamId id, Normalized value) { follow(id, value); };
}

AutomationWriter::~AutomationWriter() {
  plugin_.listener.edited = Plugin::Listener{}.edited;
  plugin_.listener.followed = Plugin::Listener{}.followed;
}

void AutomationWriter::add(const GestureEvent& event) {
  inlet_.gestures().add(event);
  if (event.kind == GestureEvent::Kind::move) known_[event.id] = event.value;
  addToTwins(event);
}

void AutomationWriter::addToTwins(const GestureEvent& event) {
  const bool hasValue = event.kind == GestureEvent::Kind::move || event.kind == GestureEvent::Kind::set;
  for (GestureInlet* twin : twins_) {
    twin->gestures().add({event.kind, event.id, event.value, Edit::now, true, event.glidesFrom});
    if (hasValue) twin->plugin().plugin().setValue(event.id, event.value);
  }
}

void AutomationWriter::send() {
  const SendGate::Closed together(inlet_.gate());
  inlet_.gestures().send();
  for (GestureInlet* twin : twins_) twin->gestures().send();
}

Normalized AutomationWriter::value(ParamId id) {
  const auto known = values_.find(id);
  return known == values_.end() ? plugin_.value(id) : known->second;
}

void AutomationWriter::show(ParamId id, Normalized value) {
  const auto [entry, isNew] = values_.try_emplace(id, value);
  if (std::exchange(entry->second, value) != value || isNew) valueChanged(id);
}

bool AutomationWriter::isHeld(ParamId id) const {
  const auto playing = playing_.find(id);
  return playing != playing_.end() && (playing->second.isLatched || takes_.contains(id));
}

void AutomationWriter::announce(ParamId id) {
  using enum AutomationState;
  const bool records = recorder_ && recorder_->records(id);
  const bool isTouched = isHeld(id) || takes_.contains(id);
  automationChanged(id, records && isTouched     ? recording
                        : isHeld(id)             ? overriding
                        : playing_.contains(id)  ? playing
                        : recorded_.contains(id) ? present
                                                 : none);
}

AutomationWriter::Pass& AutomationWriter::open(ParamId id, Frames time) {
  const auto [take, isNew] = takes_.try_emplace(id);
  if (isNew) {
    add({.kind = GestureEvent::Kind::hold, .id = id, .time = time});
    announce(id);
  }
  return take->second;
}

void AutomationWriter::closeIfFree(ParamId id) {
  const auto take = takes_.find(id);
  if (take == takes_.end() || take->second.bySurface || take->second.byPlugin) return;
  takes_.erase(take);
  const bool goesBack = mode_ == Mode::touch && !kept_.contains(id);
  add({goesBack ? GestureEvent::Kind::release : GestureEvent::Kind::lift, id});
  if (const auto playing = playing_.find(id); playing != playing_.end())
    playing->second = {.lane = playing->second.lane, .isLatched = !goesBack};
  announce(id);
}

void AutomationWriter::begin(ParamId id) {
  open(id).bySurface = true;
  send();
}

void AutomationWriter::set(ParamId id, Normalized value) {
  move({id, value});
  send();
}

void AutomationWriter::setAndHold(std::span<const Value> values) {
  for (const Value& value : values) {
    kept_.insert(value.id);
    move(value);
  }
  send();
}

void AutomationWriter::move(const Value& moved) {
  const auto& [id, to, glides] = moved;
  const Parameter* parameter = plugin_.find(id);
  if (!parameter) return;
  const auto from = glides ? std::optional(value(id)) : std::nullopt;
  const auto take = [&, id = id, to = to] {
    open(id).lastMove = secondsNow();
    add({.id = id, .value = to, .glidesFrom = from});
    values_[id] = to;
    plugin_.setValue(id, to);
  };
  if (!parameter->flags.program) return take();
  // JUCE changes program in the controller's call, which would race with the block that brings the value.
  changeProgram([&](Plugin& plugin) {
    plugin.mailbox().takeOver(true);
    if (&plugin == &plugin_) take();
    send();
  });
  isProgramRecorded_ = recorder_ && recorder_->records(id);
}

void AutomationWriter::changeProgram(const std::function<void(Plugin&)>& change) {
  constexpr double patience = 0.5;
  atRest([&] {
    for (GestureInlet* twin : twins_) change(twin->plugin().plugin());
    change(plugin_);
    programAt_ = inlet_.position();
    programSince_ = secondsNow();
    programSettles_ = programSince_ + patience;
    // What is known of the program by now is heard from its first block, where the recording has it.
    for (const Value& value : changedByPreset(programSince_)) passOn(value);
    send();
  });
  changesProgram_ = true;
  isProgramRecorded_ = false;
}

void AutomationWriter::loadProgram(const Program& program) {
  if (program.location.empty() && program.key.empty())
    return setAndHold(std::array{Value{program.parameter, program.value}});
  changeProgram([&](Plugin& plugin) { plugin.loadProgram(program); });
  plugin_.mailbox().request(Change::values);
}

// `since` is when the preset was chosen.
std::vector<AutomationWriter::Value> AutomationWriter::changedByPreset(double since) {
  constexpr double sameValue = 1e-6, delivery = 0.05;
  std::vector<Value> changed;
  for (const auto& [id, known] : known_) {
    const auto take = takes_.find(id);
    const Parameter* parameter = plugin_.find(id);
    const bool isInHand = take != takes_.end() && take->second.lastMove > since - (isChangingProgram() ? 0 : delivery);
    if (!parameter || isInHand || followsLane(id) || (parameter->flags.program && isChangingProgram())) continue;
    if (const Normalized now = plugin_.value(id); std::abs(now.value - known.value) >= sameValue)
      changed.push_back({id, now});
  }
  return changed;
}

void AutomationWriter::passOn(const Value& changed) {
  const GestureEvent event{GestureEvent::Kind::set, changed.id, changed.value};
  // A separate controller may be alone in knowing a preset's values, as DPF's is.
  if (plugin_.hasSeparateController()) return add(event);
  if (isChangingProgram()) return;  // The twins have had the program itself.
  addToTwins(event);
}

// A preset reaches the processor, the twins and the recording as the values that it has changed.
void AutomationWriter::followPreset(Frames time, double since) {
  const auto changed = changedByPreset(since);
  for (const Value& each : changed) {
    const ParamId id = each.id;
    show(id, known_[id] = each.value);
    passOn(each);
    if (!recorder_ || !recorder_->records(id)) continue;
    recorder_->take({GestureEvent::Kind::lift, id});
    recorder_->take({GestureEvent::Kind::move, id, each.value, time});
    recorder_->take({GestureEvent::Kind::lift, id});
    if (recorded_.insert(id).second) announce(id);
  }
  if (changed.empty() || !recorder_ || (isChangingProgram() && isProgramRecorded_) ||
      std::exchange(hasToldOfPreset_, true))
    return;
  plugin_.context().warn(
      {Code::recordingIncomplete,
       say("{} loaded a preset at {}. The recording has the values that this changed, but no other state",
           plugin_.info().name, formatClock(static_cast<double>(time) / inlet_.plugin().instance().timing().rate))});
}

void AutomationWriter::end(ParamId id) {
  if (const auto take = takes_.find(id); take != takes_.end()) take->second.bySurface = false;
  closeIfFree(id);
  send();
}

// Edits wait for the end of the plugin's turn, which shows whether they were a preset, and for the end of their group.
void AutomationWriter::noteEdit(const Edit& edit) {
  if (edit.kind == Edit::Kind::groupBegin) {
    if (openGroups_++ == 0) groupSince_ = secondsNow();
  } else if (edit.kind == Edit::Kind::groupEnd) {
    openGroups_ = std::max(openGroups_ - 1, 0);
  } else {
    edits_.push_back(edit);
  }
}

void AutomationWriter::takeEdit(const Edit& edit, bool loadsPreset) {
  const Parameter* parameter = plugin_.find(edit.id);
  const auto take = takes_.find(edit.id);
  if (edit.kind == Edit::Kind::end && take != takes_.end() && std::exchange(take->second.byPlugin, false))
    return closeIfFree(edit.id);
  if (edit.kind == Edit::Kind::end || !parameter) return;

  // A block's time is the run's only until the transport jumps.
  const Frames time = inlet_.plugin().scheduler().hasJumped() ? Edit::now : edit.time;
  // Some plugins announce a preset as edits, but not within gestures.
  const bool isInGesture = edit.kind == Edit::Kind::begin || (take != takes_.end() && take->second.byPlugin);
  const bool isByHand =
      edit.recordable && !parameter->flags.readOnly && !changesProgram_ && (isInGesture || !loadsPreset);
  if (edit.kind == Edit::Kind::begin) {
    if (isByHand) open(edit.id, time).byPlugin = true;
    return;
  }
  // A VST3 edit is its controller's, and the processor has yet to hear of it. A CLAP plugin has the value already,
  // unless a lane has overwritten it since.
  const bool isNewToPlugin = plugin_.hasSeparateController() ? edit.recordable : isByHand && playing_.contains(edit.id);
  if (isByHand) open(edit.id, time).lastMove = secondsNow();
  if (isByHand || isNewToPlugin || (!twins_.empty() && !parameter->flags.readOnly))
    add({isByHand ? GestureEvent::Kind::move : GestureEvent::Kind::set, edit.id, edit.value, time, isNewToPlugin});
  show(edit.id, edit.value);
  if (!edit.recordable) passOver(edit.id, edit.value);
  if (!parameter->flags.readOnly) edited(edit.id, edit.value);
}

// What MIDI has moved is not recorded, and so is no part of a later preset either.
void AutomationWriter::passOver(ParamId id, Normalized value) {
  if (const auto known = known_.find(id); known != known_.end() && !isChangingProgram()) known->second = value;
}

void AutomationWriter::follow(ParamId id, Normalized value) {
  if (playing_.contains(id) && takes_.contains(id) && values_.contains(id)) {
    misled_.insert(id);  // The lane's last value has reached the controller after the hand's first.
  } else {
    show(id, value);
    passOver(id, value);
  }
}

// A CLAP plugin does not report what it is sent.
void AutomationWriter::followLanes() {
  if (plugin_.hasSeparateController() || secondsNow() < nextFollow_) return;
  nextFollow_ = secondsNow() + followInterval;
  const EventScheduler& scheduler = inlet_.plugin().scheduler();
  const Frames now = scheduler.positionAt(inlet_.position());
  for (auto& [id, playing] : playing_) {
    if (isHeld(id) || (now < playing.lane->begins && !scheduler.hasJumped())) continue;
    const double value = playing.lane->curve.at(now);
    if (std::exchange(playing.shown, value) != value) show(id, {value});
  }
}

void AutomationWriter::dropEndedLanes() {
  for (auto entry = playing_.begin(); entry != playing_.end();) {
    const ParamId id = (entry++)->first;
    if (inlet_.plugin().scheduler().valueLane(id)) continue;
    playing_.erase(id);
    if (plugin_.find(id)) announce(id);
  }
}

void AutomationWriter::record() {
  const Frames now = inlet_.position();
  for (GestureEvent event; inlet_.gestures().receive(event);) {
    if (recorder_) recorder_->take(event);
    if (event.kind != GestureEvent::Kind::move) continue;
    if (!recorder_ || !recorder_->records(event.id)) {
      hasUnrecordedChanges_ = true;
    } else if (recorded_.insert(event.id).second) {
      announce(event.id);
    }
  }
  if (recorder_) recorder_->advance(now);
  for (GestureInlet* twin : twins_) {
    for (GestureEvent event; twin->gestures().receive(event);) continue;
  }
}

void AutomationWriter::serve(unsigned changes) {
  if (!std::exchange(hasAnnounced_, true)) {
    for (const auto& [id, playing] : playing_) announce(id);
  }
  const bool loadsPreset = (changes & Change::values) != 0;
  hasUnrecordedChanges_ = hasUnrecordedChanges_ || (loadsPreset && !(isChangingProgram() && isProgramRecorded_));
  if (changes & (Change::values | Change::parameters)) {
    std::erase_if(values_, [&](const auto& entry) { return !takes_.contains(entry.first); });
    for (auto& [id, playing] : playing_) playing.shown = NAN;
  }
  if (openGroups_ > 0 && secondsNow() - groupSince_ > longestGroup) openGroups_ = 0;
  if (openGroups_ == 0 || loadsPreset) {
    for (const Edit& edit : std::exchange(edits_, {})) takeEdit(edit, loadsPreset);
    changesProgram_ = false;
  }
  for (auto entry = takes_.begin(); entry != takes_.end();) {
    const auto [id, take] = *entry++;
    if (secondsNow() - take.lastMove > stillness) closeIfFree(id);
  }
  if (isChangingProgram()) {
    record();  // The moves before it come first.
    followPreset(programAt_, programSince_);
  } else if (loadsPreset) {
    record();
    followPreset(inlet_.position(), secondsNow());
  }
  send();

  for (const ParamId id : std::exchange(misled_, {})) plugin_.setValue(id, value(id));
  dropEndedLanes();
  followLanes();
  record();
}

void AutomationWriter::finish() {
  openGroups_ = 0;
  serve(0);
  for (bool isDone = false; !isDone;) {
    isDone = inlet_.flushGestures();
    for (GestureInlet* twin : twins_) isDone = twin->flushGestures() && isDone;
    record();
  }
}

}  // namespace trimpot::live
