#pragma once

#include "kit/instance.h"

namespace trimpot::kit {

/// The generic editor, in a child of the host's window. All is [main].
class Editor {
 public:
  static constexpr int tickMilliseconds = 16;

  explicit Editor(Instance& instance);
  ~Editor();

  /// In pixels.
  int width() const;
  int height() const;
  bool setScale(double scale);

  /// False if there is no display or no such window.
  bool attach(std::uint32_t parent);
  void detach();
  bool show(bool visible);
  /// Takes the mouse's events, and draws if anything has changed.
  void tick();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace trimpot::kit
