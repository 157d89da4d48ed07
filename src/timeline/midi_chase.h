#pragma once

#include "model/midi.h"
#include "timeline/playhead.h"

namespace trimpot {

/// Remembers what a sequence has left sounding and set, so that a jump in it can put that right. [audio] It allocates
/// only when it is made.
class MidiChase {
 public:
  MidiChase();

  void follow(const MidiMessage& played);
  /// Releases the notes, and gives each controller its last value in `before`: the sequence up to where it goes on.
  /// While it stands, the pedal is up. The result lasts until the next call.
  std::span<const MidiMessage> jump(std::span<const MidiMessage> before, bool rolls);

 private:
  static constexpr int channels = 16, keys = 128, slots = 131;  // The controllers, program, pressure and bend.
  using Values = std::array<std::array<std::array<std::uint8_t, 3>, slots>, channels>;
  static void note(const MidiMessage& message, Values& values);

  std::array<std::array<std::uint8_t, keys>, channels> held_{};
  Values sent_{}, wanted_{};
  std::vector<MidiMessage> messages_;
};

/// What a scheduler that follows `playhead` plays of these messages before `end`, timed on the run's clock.
std::vector<MidiMessage> unrolled(std::span<const MidiMessage> messages, const Playhead& playhead, Frames end,
                                  int rate);

}  // namespace trimpot
