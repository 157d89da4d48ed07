#pragma once

#include "kit/instance.h"

namespace trimpot::kit {

/// The plugin's editor or the kit's, in a child of the host's window. All is [main].
class EditorWindow {
 public:
  static constexpr int tickMilliseconds = 16;

  /// Null if the plugin has none, or fails to make it.
  static std::unique_ptr<EditorWindow> of(Instance& instance) {
    std::unique_ptr<EditorWindow> editor;
    if (const auto create = instance.entry.createEditor) guarded(instance.entry, [&] { editor = create(instance); });
    return editor;
  }
  virtual ~EditorWindow() = default;

  /// In pixels.
  virtual int width() const = 0;
  virtual int height() const = 0;
  virtual bool setScale(double scale) = 0;

  /// False if there is no display or no such window.
  virtual bool attach(std::uint32_t parent) = 0;
  virtual void detach() = 0;
  virtual bool show(bool visible) = 0;
  /// Takes the mouse's events, and draws if anything has changed.
  virtual void tick() = 0;
};

}  // namespace trimpot::kit
