#pragma once

#include <map>

#include "live/gesture_inlet.h"
#include "live/recorder.h"

namespace trimpot::live {

/// The values of one running plugin, and the gestures on them: the surfaces' and the plugin's own. [main]
class AutomationWriter {
 public:
  /// `recorder` may be null.
  AutomationWriter(GestureInlet& inlet, Mode mode, Recorder* recorder);
  AutomationWriter(const AutomationWriter&) = delete;
  AutomationWriter& operator=(const AutomationWriter&) = delete;
  ~AutomationWriter();

  Normalized value(ParamId id);
  /// A surface's gesture. Each value reaches the sound with the next block.
  void begin(ParamId id);
  void set(ParamId id, Normalized value);
  void end(ParamId id);
  /// A script's values, which reach the sound on one sample. Nobody lets go of them, so they replace their lanes to the
  /// end of the run, in any mode.
  void setAndHold(std::span<const Mailbox::Setting> settings);

  /// Call it after each of the plugin's turns, with the `Change` bits of that turn.
  void serve(unsigned changes);
  /// With the audio stopped: has the last moves take effect, and records them.
  void finish();

  /// Whether a value has been changed that no recording holds.
  bool hasUnrecordedChanges() const { return hasUnrecordedChanges_; }

  /// A value has changed, but not by `set`.
  std::function<void(ParamId)> valueChanged = [](ParamId) {};
  /// The plugin has moved a parameter itself, as it does for its editor.
  std::function<void(ParamId, Normalized)> edited = [](ParamId, Normalized) {};
  std::function<void(ParamId, AutomationState)> automationChanged = [](ParamId, AutomationState) {};

 private:
  struct Pass {
    bool bySurface = false, byPlugin = false;
    double lastMove = 0;
  };
  struct Playing {
    const Lane* lane;
    double shown = NAN;
    bool isLatched = false;
  };
  Pass& open(ParamId id, Frames time = Edit::now);
  void move(ParamId id, Normalized value);
  void closeIfFree(ParamId id);
  void noteEdit(const Edit& edit);
  void takeEdit(const Edit& edit, bool loadsPreset);
  void follow(ParamId id, Normalized value);
  void followLanes();
  void dropEndedLanes();
  void show(ParamId id, Normalized value);
  void announce(ParamId id);
  void record();
  bool isHeld(ParamId id) const;

  GestureInlet& inlet_;
  Plugin& plugin_;
  Mode mode_;
  Recorder* recorder_;
  std::unordered_map<ParamId, Normalized> values_;  // Where the plugin's own answer may lag.
  std::map<ParamId, Pass> takes_;
  std::map<ParamId, Playing> playing_;
  std::set<ParamId> recorded_, misled_, kept_;
  std::vector<Edit> edits_;
  int openGroups_ = 0;
  double groupSince_ = 0, nextFollow_ = 0;
  bool hasAnnounced_ = false, changesProgram_ = false, hasUnrecordedChanges_ = false;
};

}  // namespace trimpot::live
