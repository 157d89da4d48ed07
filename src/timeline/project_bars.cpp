#include "timeline/project_bars.h"

#include <algorithm>
#include <map>

#include "base/fail.h"
#include "timeline/project_tempo.h"

namespace trimpot {

void addSignatures(const Project& project, TempoMap& tempo) {
  std::multimap<double, const Signature*> byBeat;
  std::multimap<std::pair<double, int>, const Signature*> byBar;
  for (const Signature& signature : project.signatures) {
    if (const Time& time = signature.time; time.unit == Time::Unit::bars) {
      byBar.emplace(std::pair(time.amount, time.beat), &signature);
    } else {
      byBeat.emplace(beatsOf(time, tempo, project.timing.rate), &signature);
    }
  }
  // Where a bar lies depends on all signatures before it, so the two lists are merged as they are added.
  const auto addUpTo = [&](const auto& limit) {
    for (; !byBeat.empty() && byBeat.begin()->first <= limit(); byBeat.erase(byBeat.begin())) {
      const auto [beats, signature] = *byBeat.begin();
      tempo.setSignature(beats, signature->numerator, signature->denominator);
    }
  };
  for (const auto& [place, signature] : byBar) {
    addUpTo([&, bar = place.first] { return tempo.withoutBars({bar, Time::Unit::bars}).amount; });
    tempo.setSignature(tempo.withoutBars(signature->time).amount, signature->numerator, signature->denominator);
  }
  addUpTo([] { return HUGE_VAL; });
}

void countInBeats(std::span<WrittenLane> lanes, const TempoMap& tempo) {
  for (WrittenLane& lane : lanes) {
    for (WrittenPoint& point : lane.points) {
      withPlace([&] { return lane.source.empty() ? lane.parameter : fmt::format("{}:{}", lane.source, point.line); },
                [&] { point.time = tempo.withoutBars(point.time); });
    }
  }
}

void countInBeats(Project& project, const TempoMap& tempo) {
  const auto refuseBars = [](const char* key, Time length) {
    if (length.unit == Time::Unit::bars)
      fail("{} is a length, and {} is a place. Write it in beats", option(key), timeText(length));
  };
  for (WrittenPass& pass : project.passes) {
    refuseBars("at", pass.at);
    pass.from = tempo.withoutBars(pass.from);
    for (Time& time : pass.loop) time = tempo.withoutBars(time);
  }
  for (Track& track : project.tracks) {
    for (Clip& clip : track.clips) {
      withPlace([&] { return project.placeOf(track, clip.place); },
                [&] {
                  refuseBars("duration", clip.duration.value_or(Time{}));
                  refuseBars("fade_in", clip.fadeIn);
                  refuseBars("fade_out", clip.fadeOut);
                  clip.start = tempo.withoutBars(clip.start);
                  clip.offset = tempo.withoutBars(clip.offset);
                });
    }
  }
}

}  // namespace trimpot
