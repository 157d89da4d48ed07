#include "timeline/project_tempo.h"

#include "base/fail.h"
#include "base/quantity.h"
#include "timeline/fader.h"

namespace trimpot {

double beatsOf(Time time, const TempoMap& tempo, int rate) {
  return time.unit == Time::Unit::beats ? time.amount : tempo.at(secondsOf(time, tempo, rate)).beats;
}

TempoMap writtenTempo(const Project& project) {
  TempoMap tempo;
  tempo.setTempo(0, project.bpm);
  double last = 0;
  for (const auto& [time, bpm, ramps] : project.tempo) {
    const double beats = beatsOf(time, tempo, project.timing.rate);
    if (beats < last - 1e-9)
      fail("{}: the point of {} bpm lies before the one ahead of it. Put them in order", option("tempo"),
           formatNumber(bpm));
    const double seconds = secondsOf(time, tempo, project.timing.rate);
    if (!ramps || &time == &project.tempo.front().time) {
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
