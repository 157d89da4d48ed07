#pragma once

#include <cmath>

#include "interchange/dawproject/context.h"

namespace trimpot::dawproject {

/// How the times of one timeline become seconds, and which part of it is heard.
struct Frame {
  const TempoMap* tempo;
  bool countsBeats = true;
  double origin = 0;  // Of its time 0, in its own unit.
  double from = 0, to = INFINITY;
  std::optional<std::size_t> channel;
  std::vector<Ramp> ramps;
  bool isInClip = false;
  int depth = 0;
  double gain = 1, pan = 0, pitch = 0;  // Of the audio in it.

  double secondsAt(double time) const { return countsBeats ? tempo->secondsAt(origin + time) : origin + time; }
  double timeAt(double seconds) const { return (countsBeats ? tempo->at(seconds).beats : seconds) - origin; }
  void anchor(double time, double seconds) { origin += timeAt(seconds) - time; }
  // Time 0 stays where it is.
  void setUnit(std::string_view unit) {
    if (unit.empty() || countsBeats == (unit == "beats")) return;
    const double zero = secondsAt(0);
    countsBeats = !countsBeats;
    anchor(0, zero);
  }
};

/// Takes a lane that sets the gain, the pan or the pitch of the audio beside it. False if it is no such lane.
bool takeAudioExpression(Context& context, Node points, Frame& frame);
/// Adds an `Audio`, or the `Warps` around one. Gives the number of its parts that are heard.
std::size_t addAudio(Context& context, Node node, const Frame& frame);

}  // namespace trimpot::dawproject
