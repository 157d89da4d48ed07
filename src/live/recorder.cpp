#include "live/recorder.h"

#include "base/text.h"
#include "plugin/labels.h"
#include "timeline/lane_target.h"

namespace trimpot::live {

Recorder::Recorder(AutomatedPlugin& automated, std::vector<WrittenLane> played, const Playhead& playhead,
                   double thinning)
    : automated_(automated),
      plugin_(automated.plugin()),
      playhead_(playhead),
      error_(thinning / 100),
      parameters_(plugin_.parameters().begin(), plugin_.parameters().end()),
      names_(plugin_.info().name, parameters_),
      recording_(begin(std::move(played))) {
  for (const Parameter& parameter : parameters_) {
    if (records(parameter.id)) starts_.emplace(parameter.id, plugin_.value(parameter.id));
    if (!automated.scheduler().valueLane(parameter.id)) continue;
    recording_.access(
        [&](Recording& recording) { return recording.entries.emplace(parameter.id, entryFor(parameter)).second; });
  }
  if (!parameters_.empty()) names_.knows(parameters_.front().name);  // Builds its index before any hand waits for it.
}

Recording Recorder::begin(std::vector<WrittenLane> written) {
  const auto played = std::make_shared<std::vector<Recording::Played>>();
  const NoteInput input = written.empty() ? NoteInput{} : plugin_.noteInput();
  for (auto& lane : written) {
    const LaneTarget target = findTarget(plugin_, names_, input, lane);
    // VST3 plays a modulation as part of the value.
    const bool isOfValue = target.kind == Event::Kind::value || (!target.expression && !plugin_.takesModulation());
    const auto partOf = isOfValue && lane.voice.isGlobal() ? std::optional(target.parameter.id) : std::nullopt;
    played->push_back({std::move(lane), partOf});
  }
  return {.rate = automated_.instance().timing().rate, .played = played};
}

bool Recorder::records(ParamId id) {
  const Parameter* parameter = plugin_.find(id);
  if (!parameter) return false;
  const auto& flags = parameter->flags;
  return flags.automatable && !flags.readOnly && !flags.hidden;
}

std::string Recorder::nameFor(const Parameter& parameter) {
  for (const auto& name : {parameter.name, parameter.path()}) {
    try {
      const bool survivesFile = printable(name) == name && trim(name) == name;
      if (survivesFile && findTarget(plugin_, names_, {}, {name}).parameter.id == parameter.id) return name;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it is ambiguous or new, so the next form is tried.
    }
  }
  return fmt::format("id:{}", raw(parameter.id));
}

Recording::Entry Recorder::entryFor(const Parameter& parameter) {
  constexpr double pause = 0.05;
  const RecordedLane track({.start = starts_.try_emplace(parameter.id, parameter.initial).first->second.value,
                            .played = automated_.scheduler().valueLane(parameter.id),
                            .isStepped = parameter.steps > 0,
                            .error = error_,
                            .pause = automated_.instance().timing().frames(pause),
                            .playhead = &playhead_});
  return {nameFor(parameter), track, 0, parameter.flags.program};
}

void Recorder::take(const GestureEvent& event) {
  const Parameter* parameter = plugin_.find(event.id);
  if (!parameter || event.kind == GestureEvent::Kind::set) return;
  if (!records(event.id)) {
    if (event.kind != GestureEvent::Kind::move || parameter->flags.program || !passedOver_.insert(event.id).second)
      return;
    return plugin_.context().warn(
        {Code::recordingIncomplete, fmt::format("{}: {} cannot be automated, so its moves are not recorded",
                                                plugin_.info().name, parameter->name)});
  }
  // Asked before the lock is taken, since the plugin may hang.
  const auto shown =
      event.kind == GestureEvent::Kind::move ? printable(shownText(plugin_, *parameter, event.value, 4)) : "";
  recording_.access([&](Recording& recording) {
    auto found = recording.entries.find(event.id);
    if (found == recording.entries.end()) found = recording.entries.emplace(event.id, entryFor(*parameter)).first;
    auto& [name, track, takes, choosesProgram] = found->second;
    if (event.kind == GestureEvent::Kind::move) {
      takes += moving_.insert(event.id).second;
      track.move(event.time, event.value.value, fmt::format("take {}: {}", takes, shown));
      return true;
    }
    moving_.erase(event.id);
    if (event.kind == GestureEvent::Kind::hold) track.hold(event.time);
    if (event.kind == GestureEvent::Kind::lift) track.lift();
    if (event.kind == GestureEvent::Kind::release) track.release(event.time);
    return true;
  });
}

void Recorder::advance(Frames now) {
  recording_.access([&](Recording& recording) {
    const Frames before = std::exchange(recording.now, now);
    return std::ranges::any_of(recording.entries, [&](auto& entry) { return entry.second.track.isErasing(before); });
  });
}

void Recorder::show(std::size_t plugin, double seconds, surface::RecordingView& view) {
  recording_.access([&](const Recording& recording) {
    const Frames from = recording.now - automated_.instance().timing().frames(seconds);
    for (const auto& [id, entry] : recording.entries) {
      if (!entry.track.hasChanged()) continue;
      auto& points = view.lanes.emplace_back(surface::RecordingView::Lane{{plugin, id}}).points;
      for (const Mark& mark : entry.track.marks(from, recording.now)) {
        const double time = static_cast<double>(mark.time) / recording.rate;
        if (mark.jumps && !points.empty()) points.push_back({time, points.back().value});
        points.push_back({time, {mark.value}});
      }
    }
    return false;
  });
}

}  // namespace trimpot::live
