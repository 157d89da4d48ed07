#pragma once

#include <optional>

#include "project/stage.h"

namespace trimpot::live {

/// One knob, pedal or switch of a MIDI device, as a position from 0 to 1 in its control's range.
class Controller {
 public:
  /// `detents` is one less than the places at which the range stops, or 0.
  Controller(MidiControl control, int detents) : control_(std::move(control)), detents_(detents) {}

  const MidiControl& control() const { return control_; }
  /// Channels count from 1.
  bool listensTo(bool isNote, int channel, int number) const;
  /// Where a message takes a value that is at `now`. Nothing if it stays.
  std::optional<double> follow(int number, int data, double now);

 private:
  double turned(int data, double now);
  std::optional<double> slid(int number, int data, double now);

  MidiControl control_;
  int detents_;
  int high_ = 0;
  std::optional<double> physical_, given_;
};

}  // namespace trimpot::live
