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
};

/// What a MIDI file holds, its tracks merged.
struct Performance {
  std::vector<MidiMessage> messages;  ///< By time; those at one time in the order of tracks, then of the file.
  TempoMap tempo;
  double seconds = 0;  ///< Where the longest track ends.
};

}  // namespace trimpot
