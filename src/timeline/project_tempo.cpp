#include "timeline/project_tempo.h"

#include <algorithm>

#include "base/fail.h"
#include "base/quantity.h"
#include "timeline/fader.h"
#include "timeline/project_bars.h"

namespace trimpot {

double beatsOf(Time time, const TempoMap& tempo, int rate) {
  return time.unit == Time::Unit::beats ? time.amount : tempo.at(secondsOf(time, tempo, rate)).beats;
}

std::vector<TempoPoint> tempoInBeats(const Project& project) {
  auto points = project.tempo;
  if (std::ranges::none_of(points, [](const TempoPoint& point) { return point.time.unit == Time::Unit::bars; }))
    return points;
  for (const auto& [time, numerator, denominator] : project.signatures) {
    if (time.amount > 0 && (time.unit == Time::Unit::seconds || time.unit == Time::Unit::samples)) {
      fail("the {} is in bars, whose lengths the signature at {} changes. Write that time in bars or in beats",
           option("tempo"), timeText(time));
    }
  }
  TempoMap bars;
  addSignatures(project, bars);
  for (TempoPoint& point : points) point.time = bars.withoutBars(point.time);
  return points;
}

TempoMap writtenTempo(const Project& project) {
  TempoMap tempo;
  tempo.setTempo(0, project.bpm);
  double last = 0;
  const auto points = tempoInBeats(project);
  for (const auto& [time, bpm, ramps] : points) {
    const double beats = beatsOf(time, tempo, project.timing.rate);
    if (beats < last - 1e-9)
      fail("{}: the point of {} bpm lies before the one ahead of it. Put them in order", option("tempo"),
           formatNumber(bpm));
    const double seconds = secondsOf(time, tempo, project.timing.rate);
    if (!ramps || &time == &points.front().time) {
      tempo.setTempo(beats, bpm);
    } else if (time.unit == Time::Unit::beats) {
      tempo.rampToBeat(beats, bpm);
    } else {
      tempo.rampToSecond(seconds, bpm);
    }
    last = beatsOf(time, tempo, project.timing.rate);
  }
  return tempo;
}

}  // namespace trimpot
