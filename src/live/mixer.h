#pragma once

#include "live/job.h"
#include "live/player.h"
#include "surface/desk.h"

namespace trimpot::live {

/// The faders, mutes, solos, sends and bypasses of a live run. [main]
class Mixer {
 public:
  /// One curve of a track, under its name as a lane, and all that hands have done to it.
  struct Curve {
    std::size_t track = 0;
    std::string name;
    const ControlCurve* played = nullptr;
    std::vector<ControlCurve::Ramp> ramps;
  };

  Mixer(ProjectGraph& graph, Player& player, const Playhead& playhead, const LiveJob& job);

  surface::MixerMap& map() { return map_; }
  Normalized value(ParamId id);
  bool followsLane(ParamId id) const;
  /// Whether it has another value than the project gives it, or had before.
  bool hasMoved(ParamId id) const { return knobs_[raw(id)].hasMoved; }
  bool hasChanged() const;

  /// As for `AutomationWriter`.
  void begin(ParamId id) { knobs_[raw(id)].isTouched = true; }
  void set(ParamId id, Normalized value);
  void end(ParamId id);
  /// A plugin that a scene bypasses `rings` on with its input off, if it has one.
  void setAndHold(ParamId id, Normalized value, bool rings = false);
  /// Call it often.
  void serve();

  /// Adds each recorded control, from this many seconds ago.
  void show(double seconds, surface::RecordingView& view);
  /// [any thread] As far as the audio thread has played them, if the run is recorded.
  std::vector<Curve> recorded() const;
  unsigned version() const { return version_; }

  std::function<void(ParamId)> valueChanged = [](ParamId) {};

 private:
  /// What a curve is to be: 0 if it is silenced, or else a hand's value, or else as it was written.
  struct Drive {
    ControlCurve* curve = nullptr;
    std::optional<double> held, sent;
    bool isSilenced = false;
  };
  struct Knob {
    Drive drive;  // A bypass has the feed, and a solo has none.
    bool isOn = false, isTouched = false, isKept = false, hasMoved = false;
    double movedAt = 0, ringsUntil = 0, shown = 0;
  };

  void attach(std::size_t track);
  void apply(Drive& drive, double seconds = fadeSeconds);
  void bypass(ParamId id, bool rings);
  void applySolos();
  std::vector<bool> heardUnderSolos() const;
  void letGo(Knob& knob);
  void send();

  ProjectGraph& graph_;
  Player& player_;
  const Playhead& playhead_;
  const Project& written_;
  Mode mode_;
  bool isRecorded_;
  surface::MixerMap map_;
  std::vector<Knob> knobs_;
  double nextFollow_ = 0;
  mutable std::mutex mutex_;
  std::map<const ControlCurve*, Curve> recorded_;
  std::atomic<unsigned> version_{0};
};

}  // namespace trimpot::live
