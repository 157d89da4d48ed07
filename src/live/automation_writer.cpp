#include "live/automation_writer.h"

namespace trimpot::live {
namespace {

// In seconds.
constexpr double stillness = 0.3;  // Ends a take that no gesture bounds.
constexpr double longestGroup = 0.1;
constexpr double followInterval = 1.0 / 60;

}  // namespace

AutomationWriter::AutomationWriter(GestureInlet& inlet, Mode mode, Recorder* recorder)
    : inlet_(inlet), plugin_(inlet.plugin().plugin()), mode_(mode), recorder_(recorder) {
  const EventScheduler& scheduler = inlet.plugin().scheduler();
  for (const Lane& lane : scheduler.lanes()) {
    const ParamId id{lane.target};
    if (scheduler.valueLane(id) != &lane) continue;
    playing_.emplace(id, Playing{.lane = &lane, .isLatched = mode == Mode::write});
    if (mode == Mode::write) inlet.gestures().add({GestureEvent::Kind::hold, id});
  }
  inlet.gestures().send();
  plugin_.listener.edited = [this](const Edit& edit) { noteEdit(edit); };
  plugin_.listener.followed = [this](ParamId id, Normalized value) { follow(id, value); };
}

AutomationWriter::~AutomationWriter() {
  plugin_.listener.edited = Plugin::Listener{}.edited;
  plugin_.listener.followed = Plugin::Listener{}.followed;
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
    inlet_.gestures().add({.kind = GestureEvent::Kind::hold, .id = id, .time = time});
    announce(id);
  }
  return take->second;
}

void AutomationWriter::closeIfFree(ParamId id) {
  const auto take = takes_.find(id);
  if (take == takes_.end() || take->second.bySurface || take->second.byPlugin) return;
  takes_.erase(take);
  const bool goesBack = mode_ == Mode::touch && !kept_.contains(id);
  inlet_.gestures().add({goesBack ? GestureEvent::Kind::release : GestureEvent::Kind::lift, id});
  if (const auto playing = playing_.find(id); playing != playing_.end())
    playing->second = {.lane = playing->second.lane, .isLatched = !goesBack};
  announce(id);
}

void AutomationWriter::begin(ParamId id) {
  open(id).bySurface = true;
  inlet_.gestures().send();
}

void AutomationWriter::set(ParamId id, Normalized value) {
  move(id, value);
  inlet_.gestures().send();
}

void AutomationWriter::setAndHold(std::span<const Mailbox::Setting> settings) {
  for (const auto& [id, value] : settings) {
    kept_.insert(id);
    move(id, value);
  }
  inlet_.gestures().send();
}

void AutomationWriter::move(ParamId id, Normalized value) {
  const Parameter* parameter = plugin_.find(id);
  if (!parameter) return;
  open(id).lastMove = secondsNow();
  inlet_.gestures().add({GestureEvent::Kind::move, id, value});
  values_[id] = value;
  changesProgram_ = changesProgram_ || parameter->flags.program;
  plugin_.setValue(id, value);
}

void AutomationWriter::end(ParamId id) {
  if (const auto take = takes_.find(id); take != takes_.end()) take->second.bySurface = false;
  closeIfFree(id);
  inlet_.gestures().send();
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

  // Some plugins announce a preset as edits, but not within gestures.
  const bool isInGesture = edit.kind == Edit::Kind::begin || (take != takes_.end() && take->second.byPlugin);
  const bool isByHand =
      edit.recordable && !parameter->flags.readOnly && !changesProgram_ && (isInGesture || !loadsPreset);
  if (edit.kind == Edit::Kind::begin) {
    if (isByHand) open(edit.id, edit.time).byPlugin = true;
    return;
  }
  // A VST3 edit is its controller's, and the processor has yet to hear of it. A CLAP plugin has the value already,
  // unless a lane has overwritten it since.
  const bool isNewToPlugin = plugin_.hasSeparateController() ? edit.recordable : isByHand && playing_.contains(edit.id);
  if (isByHand) open(edit.id, edit.time).lastMove = secondsNow();
  if (isByHand || isNewToPlugin)
    inlet_.gestures().add(
        {isByHand ? GestureEvent::Kind::move : GestureEvent::Kind::set, edit.id, edit.value, edit.time, isNewToPlugin});
  show(edit.id, edit.value);
  if (!parameter->flags.readOnly) edited(edit.id, edit.value);
}

void AutomationWriter::follow(ParamId id, Normalized value) {
  if (playing_.contains(id) && takes_.contains(id) && values_.contains(id)) {
    misled_.insert(id);  // The lane's last value has reached the controller after the hand's first.
  } else {
    show(id, value);
  }
}

// A CLAP plugin does not report what it is sent.
void AutomationWriter::followLanes() {
  if (plugin_.hasSeparateController() || secondsNow() < nextFollow_) return;
  nextFollow_ = secondsNow() + followInterval;
  const Frames now = inlet_.position();
  for (auto& [id, playing] : playing_) {
    if (isHeld(id) || now < playing.lane->begins) continue;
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
}

void AutomationWriter::serve(unsigned changes) {
  if (!std::exchange(hasAnnounced_, true)) {
    for (const auto& [id, playing] : playing_) announce(id);
  }
  const bool loadsPreset = (changes & Change::values) != 0;
  hasUnrecordedChanges_ = hasUnrecordedChanges_ || loadsPreset;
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
  inlet_.gestures().send();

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
    record();
  }
}

}  // namespace trimpot::live
