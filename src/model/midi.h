#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/tempo_map.h"

namespace trimpot {

/// One MIDI 1.0 channel message, or a system exclusive one.
struct MidiMessage {
  double seconds = 0;
  std::array<std::uint8_t, 3> bytes{};  ///< Status and data; the status is 0xF0 for system exclusive.
  std::vector<std::uint8_t> sysex;      ///< From F0 to F7, both included.

  enum Kind {
    noteOff = 0x80,
    noteOn = 0x90,
    keyPressure = 0xa0,
    controller = 0xb0,
    program = 0xc0,
    pressure = 0xd0,
    bend = 0xe0,
    system = 0xf0
  };
  int kind() const { return bytes[0] & 0xf0; }
  int channel() const { return bytes[0] & 0x0f; }
  /// One with no velocity is a note-off.
  bool isNoteOn() const { return kind() == noteOn && bytes[2] > 0; }
};

/// What a MIDI file holds, its tracks merged.
struct MidiSequence {
  std::vector<MidiMessage> messages;  ///< By time; those at one time in the order of tracks, then of the file.
  TempoMap tempo;
  double seconds = 0;  ///< Where the longest track ends.
};

}  // namespace trimpot
