#include "timeline/starting_lanes.h"

namespace trimpot {
namespace {

WrittenLane openingOf(const WrittenLane& lane) {
  WrittenLane opening{lane.parameter, lane.mode, lane.voice};
  std::ranges::copy_if(lane.points, std::back_inserter(opening.points),
                       [](const WrittenPoint& point) { return point.time.amount == 0; });
  if (const auto& samples = lane.samples; samples && !samples->values.empty() && std::isfinite(samples->values.front()))
    opening.samples = {{samples->values.front()}, samples->rate, samples->start, samples->areNormalized};
  return opening;
}

}  // namespace

StartingLanes::StartingLanes(Plugin& plugin, std::span<const WrittenLane> written, const NoteInput& input,
                             const MidiSequence& sequence, const Timing& timing)
    : plugin_(plugin), written_(written), input_(input), sequence_(sequence), timing_(timing) {
  compile([&](ParamId id) { return plugin.value(id); });
}

void StartingLanes::compile(const StartingValue& startingValue) {
  starts_.clear();
  meanings_.clear();
  error_ = nullptr;
  try {
    lanes_ = compileLanes(plugin_, written_, input_, sequence_, timing_, startingValue);
    noteStarts(lanes_, startingValue);
  } catch (const InputError&) {
    error_ = std::current_exception();
  }
  if (!error_) return;
  for (const WrittenLane& lane : written_) {
    try {
      const WrittenLane opening = openingOf(lane);
      noteStarts(compileLanes(plugin_, {&opening, 1}, input_, sequence_, timing_, startingValue), startingValue);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the first fault has been kept.
    }
  }
}

void StartingLanes::noteStarts(std::span<const Lane> lanes, const StartingValue& startingValue) {
  for (const Lane& lane : lanes) {
    if (lane.kind == Event::Kind::expression) continue;
    const ParamId id{lane.target};
    if (!meanings_.contains(id)) meanings_[id] = meaningOf(id);
    if (lane.kind != Event::Kind::value || lane.isForVoices()) continue;
    const Normalized start{lane.curve.at(-1)};
    if (lane.begins == 0 || start != startingValue(id)) starts_.push_back({id, start});
  }
}

std::string StartingLanes::meaningOf(ParamId id) const {
  const Parameter* parameter = plugin_.find(id);
  return parameter ? parameter->name + '\n' + plugin_.toText(id, {0}) + '\n' + plugin_.toText(id, {1}) : "";
}

bool StartingLanes::areCurrent() const {
  return std::ranges::all_of(meanings_, [&](const auto& known) { return meaningOf(known.first) == known.second; });
}

std::vector<Lane> StartingLanes::take() {
  if (error_) std::rethrow_exception(error_);
  return std::move(lanes_);
}

}  // namespace trimpot
