#pragma once

#include <map>

#include "live/gesture_inlet.h"
#include "live/recorder.h"

namespace trimpot::live {

/// The values of one running plugin, and the gestures on them: the surfaces' and the plugin's own. [main]
class AutomationWriter {
 public:
  struct Value {
    ParamId id;
    Normalized value;
    bool glides = false;
  };

  /// `recorder` may be null. `twins` are the plugin's instances for further channels, which get all that it gets.
  AutomationWriter(GestureInlet& inlet, Mode mode, Recorder* recorder, std::vector<GestureInlet*> twins = {});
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
  void setAndHold(std::span<const Value> values);
  /// Takes one of the plugin's own. Throws `PluginError` if it refuses.
  void loadProgram(const Program& program);
  /// Whether a program may still be bringing its values.
  bool isChangingProgram() const { return secondsNow() < programSettles_; }
  bool followsLane(ParamId id) const { return playing_.contains(id) && !isHeld(id); }

  /// Call it after each of the plugin's turns, with the `Change` bits of that turn.
  void serve(unsigned changes);
  /// With the audio stopped: has the last moves take effect, and records them.
  void finish();

  /// Whether a value has been changed that no recording holds.
  bool hasUnrecordedChanges() const { return hasUnrecordedChanges_; }

  /// Does the work while the plugin is between two blocks.
  std::function<void(const std::function<void()>&)> atRest = [](const std::function<void()>& work) { work(); };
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
  void add(const GestureEvent& event);
  void addToTwins(const GestureEvent& event);
  void send();
  void move(const Value& value);
  void changeProgram(const std::function<void(Plugin&)>& change);
  std::vector<Value> changedByPreset(double since);
  void passOn(const Value& changed);
  void followPreset(Frames time, double since);
  void closeIfFree(ParamId id);
  void noteEdit(const Edit& edit);
  void takeEdit(const Edit& edit, bool loadsPreset);
  void passOver(ParamId id, Normalized value);
  void follow(ParamId id, Normalized value);
  void followLanes();
  void dropEndedLanes();
  void show(ParamId id, Normalized value);
  void announce(ParamId id);
  void record();
  bool isHeld(ParamId id) const;

  GestureInlet& inlet_;
  std::vector<GestureInlet*> twins_;
  Plugin& plugin_;
  Mode mode_;
  Recorder* recorder_;
  std::unordered_map<ParamId, Normalized> values_;  // Where the plugin's own answer may lag.
  std::unordered_map<ParamId, Normalized> known_;   // As the processor, the recording and the twins have them.
  std::map<ParamId, Pass> takes_;
  std::map<ParamId, Playing> playing_;
  std::set<ParamId> recorded_, misled_, kept_;
  std::vector<Edit> edits_;
  int openGroups_ = 0;
  double groupSince_ = 0, nextFollow_ = 0, programSince_ = 0, programSettles_ = 0;
  Frames programAt_ = 0;
  bool hasAnnounced_ = false, isProgramRecorded_ = false, hasToldOfPreset_ = false, changesProgram_ = false,
       hasUnrecordedChanges_ = false;
};

}  // namespace trimpot::live
