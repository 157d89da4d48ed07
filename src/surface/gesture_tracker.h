#pragma once

#include "surface/surface_model.h"

namespace trimpot::surface {

/// What one surface does to controls, as gestures. A control that cannot be set is left alone. [main]
class GestureTracker {
 public:
  /// A control that moves without being touched counts as let go after this long.
  static constexpr double restSeconds = 0.4;
  /// A latch that is held for longer goes back when it is let go.
  static constexpr double latchSeconds = 0.5;
  /// Of an encoder, in one turn.
  static constexpr int ticksPerTurn = 24;

  explicit GestureTracker(SurfaceModel& model) : model_(model) {}
  GestureTracker(const GestureTracker&) = delete;
  GestureTracker& operator=(const GestureTracker&) = delete;
  ~GestureTracker() { letGoOfAll(); }

  /// Holds the gesture open until `letGo`.
  void touch(const Control& control);
  /// Ends a touch or a press.
  void letGo(Address address);
  void letGoOfAll();
  bool isHolding() const;
  /// Ends the gestures that have rested. Call it often.
  void expire();

  void moveTo(const Control& control, double position);
  /// By ticks of an encoder, clockwise; a fraction of a tick is a fine move.
  void turn(const Control& control, double ticks);
  /// Pushes a switch, until `letGo`.
  void press(const Control& control);
  /// Sets what the plugin displays as `text`. Throws `InputError` if it displays nothing so, or cannot be set.
  void type(const Control& control, std::string_view text);
  /// Sets one of a list's values.
  void choose(const Control& control, Normalized value);
  /// Back to the parameter's default.
  void reset(const Control& control);

 private:
  struct Grip {
    bool isHeld = false, isPressed = false;
    double movedAt = 0;
    std::optional<Normalized> onRelease;
    double releaseActsFrom = 0;
  };
  /// Keeps the part of a turn that has not yet reached a step.
  struct Turn {
    Address address;
    Normalized value;
    double position = 0;
  };

  Grip& grip(Address address);
  void set(Address address, Normalized value);
  void jump(Address address, Normalized value);

  SurfaceModel& model_;
  std::map<Address, Grip> grips_;
  std::optional<Turn> lastTurn_;
};

}  // namespace trimpot::surface
