#pragma once

#include <set>

#include "live/gesture_event.h"
#include "live/job.h"
#include "live/recording.h"
#include "plugin/names.h"
#include "surface/surface_host.h"
#include "timeline/automated_plugin.h"

namespace trimpot::live {

/// Turns one plugin's timed moves into a recording. [main]
class Recorder {
 public:
  /// The plugin is at time 0, and plays `played` as `playhead` goes through them.
  Recorder(AutomatedPlugin& automated, std::vector<WrittenLane> played, const Playhead& playhead, double thinning);

  const SharedRecording& recording() const { return recording_; }
  /// Whether a file can play this parameter.
  bool records(ParamId id);
  void take(const GestureEvent& event);
  void advance(Frames now);

  /// Adds each recorded lane, from this many seconds ago.
  void show(std::size_t plugin, double seconds, surface::RecordingView& view);

 private:
  Recording begin(std::vector<WrittenLane> played);
  Recording::Entry entryFor(const Parameter& parameter);
  std::string nameFor(const Parameter& parameter);

  AutomatedPlugin& automated_;
  Plugin& plugin_;
  const Playhead& playhead_;
  double error_;
  std::vector<Parameter> parameters_;  // As a render will find them at its start.
  Names names_;
  std::unordered_map<ParamId, Normalized> starts_;
  std::set<ParamId> moving_, passedOver_;
  SharedRecording recording_;
};

}  // namespace trimpot::live
