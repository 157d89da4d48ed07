#pragma once

#include "live/automation_writer.h"
#include "live/editor_window.h"

namespace trimpot::live {

/// One plugin of a live run, and on the main thread its gestures, recorder, editor and unsaved state.
class LivePlugin {
 public:
  /// The plugin is the chain's at `index`, and plays `played`.
  LivePlugin(GestureInlet& inlet, const LiveJob& job, std::size_t index, std::vector<WrittenLane> played);
  LivePlugin(const LivePlugin&) = delete;
  LivePlugin& operator=(const LivePlugin&) = delete;
  ~LivePlugin();

  Plugin& plugin() { return plugin_; }
  AutomationWriter& writer() { return writer_; }
  Recorder* recorder() { return recorder_.get(); }

  /// Throws `Error` if there is no screen, or the plugin has no editor.
  void openEditor() { editor_.emplace(plugin_, knobMode_); }
  bool hasEditor() const { return editor_ || wantsEditor_; }
  /// Opens, closes and sizes the editor.
  void serveEditor();
  void closeEditor() { editor_.reset(); }
  /// Saves the state to its file. Without one, it `warns` of any change, and keeps it where the warning says.
  void saveState(bool warns);

 private:
  Plugin& plugin_;
  std::size_t index_;
  std::optional<KnobMode> knobMode_;
  std::string statePath_;
  std::optional<OutputFile> statePlace_;  // Only shows early that the path can be written.
  std::unique_ptr<Recorder> recorder_;
  AutomationWriter writer_;
  bool isDirty_ = false, wantsEditor_ = false;
  std::optional<EditorWindow> editor_;
};

}  // namespace trimpot::live
