#pragma once

#include <vector>

#include "model/event.h"
#include "model/mpe.h"

namespace trimpot {

/// Turns the events that come out of a plugin's blocks into MIDI. [audio] It allocates only when it is made.
class MidiOutput {
 public:
  static constexpr std::size_t capacity = 4096, sysexBytes = 65536;
  struct Losses {
    std::size_t overflowed = 0;  ///< For want of room.
    std::size_t uncarried = 0;   ///< MIDI 1.0 cannot say them.
  };

  /// One that takes nothing.
  MidiOutput() = default;
  /// Unless the plugin is a MIDI effect, what only repeats its input is left out.
  explicit MidiOutput(bool isEffect);

  bool isOn() const { return events_.capacity() > 0; }

  void beginBlock();
  /// Takes a note, pressure, MIDI or system exclusive event, in any order. An expression's target is its `Kind`.
  void add(Event event);
  void countUncarried() { ++losses_.uncarried; }
  void endBlock(const Block& input);

  /// In order. They last until the next block begins.
  std::span<const TimedMidi> messages() const { return messages_; }
  void takeLosses(Losses& total) {
    total = {total.overflowed + losses_.overflowed, total.uncarried + losses_.uncarried};
    losses_ = {};
  }

 private:
  bool keepSysex(Event& event);
  bool takeEcho(const Event& event, std::span<const Event> input);
  void convert(const Event& event);
  void startNote(const Event& event);
  void endNotes(const Event& event);
  void express(const Event& event);
  void followZones(const std::array<std::uint8_t, 3>& bytes);
  void emit(int offset, int status, int first, int second, std::span<const std::uint8_t> sysex = {});

  bool isEffect_ = false;
  std::vector<Event> events_;  // By offset.
  std::vector<std::uint8_t> sysex_;
  std::vector<TimedMidi> messages_;
  std::vector<std::size_t> echoed_;  // The input events of one sample that have been matched.
  std::vector<Voice> held_;
  std::array<bool, 16> isBent_{};  // By a note's tuning, which the channel's next note must not inherit.
  MpeZones zones_;
  Losses losses_;
};

}  // namespace trimpot
