#pragma once

#include "platform/window.h"
#include "plugin/plugin.h"

namespace trimpot::live {

/// A plugin's editor in a window, under a bar with the knob mode, help and about where the plugin has them. [main]
class EditorWindow {
 public:
  /// Throws `InputError` if there is no screen or no editor.
  EditorWindow(Plugin& plugin, std::optional<KnobMode> knobMode);

  /// False once it should be closed.
  bool serve();

 private:
  void chooseKnobMode(std::optional<KnobMode> wanted);
  void nextKnobMode();
  void fit(Size size);
  std::vector<Window::Button> buttons();

  Plugin& plugin_;
  Window window_;  // The editor is its child, so it ends later.
  std::unique_ptr<Editor> editor_;
  std::optional<KnobMode> knobMode_;
  Size size_, refused_;
};

}  // namespace trimpot::live
