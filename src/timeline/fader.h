#pragma once

#include "project/project.h"
#include "timeline/control_curve.h"

namespace trimpot {

/// What a track does to its sound after its chain, at every sample.
struct Fader {
  /// Throws `InputError`, with the place of the lane, for a name or a value that a track does not have.
  Fader(const Track& track, const TempoMap& tempo, int rate);

  /// Of one plugin: out = (1 - mix × feed) × in + mix × plugin(feed × in). So a feed of 0 leaves its tail to ring.
  struct Blend {
    ControlCurve mix, feed;
  };

  /// [main, before it is read] See `ControlCurve::makeLive`. A track with no pan gets one at the centre.
  void makeLive(const Playhead& playhead);

  ControlCurve gain;
  ControlCurve open;  ///< 0 while the track is muted, and 1 while it is not.
  std::optional<ControlCurve> pan;
  std::vector<ControlCurve> sends;  ///< As in `Track::sends`.
  std::vector<Blend> blends;        ///< As in `Track::chain`.
};

/// The time from 0, and how long a length lasts that begins at `start`.
double secondsOf(Time time, const TempoMap& tempo, int rate);
double secondsOf(Time length, double start, const TempoMap& tempo, int rate);

}  // namespace trimpot
