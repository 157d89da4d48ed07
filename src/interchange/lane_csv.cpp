#include "interchange/lane_csv.h"

#include <algorithm>
#include <cmath>

#include "base/quantity.h"
#include "base/text.h"
#include "io/csv_writer.h"

namespace trimpot {
namespace {

std::string sampleText(const WrittenLane& lane, double value, bool isOfTrack) {
  const bool isNormalized = lane.samples->areNormalized;
  if (!isOfTrack) return (isNormalized ? "norm:" : "") + formatNumber(value);
  const auto name = fold(lane.parameter);
  if (name == "pan") return formatNumber(isNormalized ? 2 * value - 1 : value);
  const bool isGain = name == "gain" || name.starts_with("send:");
  return formatNumber(value) + (!isGain ? "" : isNormalized ? "x" : " dB");
}

std::string voiceCell(int number, int first = 0) { return number < 0 ? "" : std::to_string(number + first); }

}  // namespace

const char* wordFor(Shape shape) {
  constexpr std::array words{"linear", "step", "smooth", "even", "exp"};
  return words.at(static_cast<std::size_t>(shape));
}

std::vector<WrittenPoint> pointsOf(const WrittenLane& lane, bool isOfTrack) {
  if (!lane.samples) return lane.points;
  const auto& [values, rate, start, areNormalized, holds] = *lane.samples;
  std::vector<WrittenPoint> points;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i])) continue;
    points.push_back({{start + static_cast<double>(i) / rate},
                      sampleText(lane, values[i], isOfTrack),
                      holds ? Shape::step : Shape::linear});
  }
  return points;
}

std::string lanesCsv(std::span<const WrittenLane> lanes, bool areOfTrack) {
  const bool hasNotes = std::ranges::any_of(lanes, [](const WrittenLane& lane) { return lane.voice.note >= 0; });
  const bool hasMore = std::ranges::any_of(lanes, [](const WrittenLane& lane) {
    return lane.mode != WrittenLane::Mode::value || lane.voice.port >= 0 || lane.voice.channel >= 0 ||
           lane.voice.key >= 0;
  });
  std::string text = std::string("time,parameter,value,curve") + (hasMore    ? ",note,mode,port,channel,key\n"
                                                                  : hasNotes ? ",note\n"
                                                                             : "\n");
  for (const WrittenLane& lane : lanes) {
    const auto& [port, channel, key, note] = lane.voice;
    const char* mode = lane.mode == WrittenLane::Mode::value ? "value" : "mod";
    for (const WrittenPoint& point : pointsOf(lane, areOfTrack)) {
      const auto time = timeText(point.time);
      const char* curve = wordFor(point.shape);
      text += hasMore    ? csvRow({time, lane.parameter, point.value, curve, voiceCell(note), mode, voiceCell(port),
                                   voiceCell(channel, 1), voiceCell(key)})
              : hasNotes ? csvRow({time, lane.parameter, point.value, curve, voiceCell(note)})
                         : csvRow({time, lane.parameter, point.value, curve});
    }
  }
  return text;
}

}  // namespace trimpot
