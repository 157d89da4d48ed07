#pragma once

#include "live/automation_writer.h"
#include "live/editor_window.h"
#include "live/player.h"
#include "live/recording_file.h"
#include "plugin/values.h"

namespace trimpot::live {

/// One plugin of a live run, with all its instances, and on the main thread its gestures, recorder, editor and state.
class LivePlugin {
 public:
  /// `instances` are the graph's, one for each channel that has its own. Its lanes follow `playhead`, and a recording
  /// of its own is folded as `passes` go.
  LivePlugin(ProjectGraph& graph, Player& player, std::vector<std::size_t> instances, const LiveJob& job,
             LiveJob::Extras extras, const Playhead& playhead, const Playhead& passes);
  LivePlugin(const LivePlugin&) = delete;
  LivePlugin& operator=(const LivePlugin&) = delete;
  ~LivePlugin();

  Plugin& plugin() { return plugin_; }
  /// [any thread]
  const std::string& name() const { return plugin_.info().name; }
  Slot slot() const { return slot_; }
  std::span<const std::size_t> instances() const { return instances_; }
  const LiveJob::Extras& extras() const { return extras_; }
  AutomationWriter& writer() { return writer_; }
  /// Null if it is not recorded.
  Recorder* recorder() { return recorder_.get(); }
  void finishRecording();

  /// Looking names and texts up takes longer than a period, so what was found is kept until the plugin changes.
  Names& names();
  Values& valuesOf(const Parameter& parameter);
  void forgetTexts() { lookup_ = {}; }

  /// Its factory programs, which are listed at the first call, and the one that was last chosen.
  const std::vector<Program>& programs();
  std::optional<std::size_t> currentProgram();
  void loadProgram(std::size_t index);

  /// Throws `Error` if there is no screen, or the plugin has no editor.
  void openEditor() { editor_.emplace(plugin_, knobMode_); }
  bool hasEditor() const { return editor_ || wantsEditor_; }
  /// Opens, closes and sizes the editor.
  void serveEditor();
  void closeEditor() { editor_.reset(); }

  bool hasUnsavedChanges() const { return isDirty_ || writer_.hasUnrecordedChanges(); }
  /// To its own file, if it has one. Throws `InputError`, which says where the state went instead.
  void saveState();
  /// Keeps the state under a name that begins so, and says where.
  std::string rescueState(const std::string& name);

 private:
  struct Lookup {
    unsigned edition = 0;
    std::vector<Parameter> parameters;
    std::optional<Names> names;
    std::map<ParamId, Values> values;
  };

  std::vector<std::size_t> instances_;
  Plugin& plugin_;
  Slot slot_;
  LiveJob::Extras extras_;
  std::optional<KnobMode> knobMode_;
  std::string statePath_;
  std::optional<OutputFile> statePlace_;  // Only shows early that the path can be written.
  std::unique_ptr<Recorder> recorder_;
  std::optional<RecordingFile> recordingFile_;
  AutomationWriter writer_;
  Lookup lookup_;
  std::optional<std::vector<Program>> programs_;
  std::optional<std::size_t> loadedProgram_;
  bool isDirty_ = false, wantsEditor_ = false;
  std::optional<EditorWindow> editor_;
};

}  // namespace trimpot::live
