#include "live/recording.h"

#include <fmt/core.h>

#include "base/quantity.h"
#include "interchange/lane_csv.h"
#include "io/csv_writer.h"

namespace trimpot::live {
namespace {

std::string textOf(const Time& time) {
  const bool isCount = time.unit == Time::Unit::samples || time.unit == Time::Unit::beats;
  std::string text = time.unit == Time::Unit::seconds ? formatNumber(time.amount) : timeText(time);
  if (isCount) std::erase(text, ' ');
  return text;
}

std::string cellOf(int number, int first = 0) { return number < 0 ? "" : std::to_string(number + first); }

std::string withoutEndZeros(std::string decimal) {
  decimal.erase(decimal.find_last_not_of('0') + 1);
  if (decimal.ends_with('.')) decimal.pop_back();
  return decimal;
}

}  // namespace

bool Recording::hasChanged() const {
  return std::ranges::any_of(entries, [](const auto& entry) { return entry.second.track.hasChanged(); });
}

std::string Recording::inSongTime(const Playhead& passes) const {
  const bool hasJumped = passes.firstJump(now) < now;
  return toCsv([&](const RecordedLane& track) {
    return !track.hasChanged() ? std::nullopt : std::optional(hasJumped ? track.folded(passes, now) : track.whole(now));
  });
}

std::string Recording::inRunTime(bool hasJumped) const {
  return toCsv([&](const RecordedLane& track) {
    return track.hasChanged() || (hasJumped && track.hasLane()) ? std::optional(track.whole(now)) : std::nullopt;
  });
}

std::string Recording::toCsv(const MarksOf& marksOf) const {
  std::map<ParamId, std::vector<Mark>> recorded;
  for (const auto& [id, entry] : entries) {
    if (auto marks = marksOf(entry.track)) recorded[id] = std::move(*marks);
  }
  std::vector<const WrittenLane*> kept;
  for (const auto& [lane, partOf] : *played) {
    if (!partOf || !recorded.contains(*partOf)) kept.push_back(&lane);
  }
  const bool isPlain = std::ranges::all_of(
      kept, [](const WrittenLane* lane) { return lane->mode == WrittenLane::Mode::value && lane->voice.isGlobal(); });

  std::string text = isPlain ? "time,parameter,value,curve,comment\n"
                             : "time,parameter,value,curve,mode,port,channel,key,note,comment\n";
  const auto addRow = [&](const WrittenLane& lane, const std::string& time, const std::string& value, Shape shape,
                          const std::string& comment) {
    const auto& [port, channel, key, note] = lane.voice;
    text += isPlain ? csvRow({time, lane.parameter, value, wordFor(shape), comment})
                    : csvRow({time, lane.parameter, value, wordFor(shape),
                              lane.mode == WrittenLane::Mode::value ? "value" : "mod", cellOf(port), cellOf(channel, 1),
                              cellOf(key), cellOf(note), comment});
  };
  // Enough digits that each time rounds back to its sample.
  const int digits = rate <= 500000 ? 6 : 7;
  for (const auto& [id, marks] : recorded) {
    const Entry& entry = entries.at(id);
    const WrittenLane lane{entry.name};
    for (const Mark& mark : marks) {
      if (entry.choosesProgram && !entry.track.hasLane() && mark.comment.empty()) continue;
      addRow(lane, withoutEndZeros(fmt::format("{:.{}f}", static_cast<double>(mark.time) / rate, digits)),
             withoutEndZeros(fmt::format("norm:{:.8f}", mark.value)), mark.jumps ? Shape::step : Shape::linear,
             mark.comment);
    }
  }
  for (const WrittenLane* lane : kept) {
    for (const auto& point : pointsOf(*lane)) addRow(*lane, textOf(point.time), point.value, point.shape, "");
  }
  return text;
}

}  // namespace trimpot::live
