#pragma once

#include "kit/editor/panel.h"
#include "kit/instance.h"

namespace trimpot::kit {

/// What the mouse does to the panel: gestures, open lists, scrolling and MIDI learn.
class Pointer {
 public:
  Pointer(Instance& instance, Panel& panel) : instance_(instance), panel_(panel) {}
  ~Pointer() { letGo(); }

  void take(const Mouse& mouse);
  /// Ends a gesture that is under way and closes an open list.
  void letGo();

  Point at() const { return at_; }
  /// The parameter that is being dragged, or else the one under the mouse.
  std::optional<std::uint32_t> focus() const;
  const std::optional<Menu>& menu() const { return menu_; }

 private:
  struct Drag {
    Control knob;
    double travel;  // Normalised, and not yet rounded to a step.
  };

  void press(const Mouse& mouse);
  void press(const Control& control, const Slot& slot, const Mouse& mouse);
  void turn(const Mouse& mouse);
  void wheel(const Mouse& mouse, int direction);
  void toggleLearning(const Slot& slot);
  void set(const Slot& slot, double position);
  Slot* slotAt(Point point) const;

  Instance& instance_;
  Panel& panel_;
  Point at_{-1, -1};
  std::optional<Drag> drag_;
  std::optional<Menu> menu_;
  std::optional<Mouse> lastPress_;
  bool scrolling_ = false;
};

}  // namespace trimpot::kit
