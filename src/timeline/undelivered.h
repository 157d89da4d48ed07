#pragma once

#include <bitset>
#include <string>

#include "model/midi.h"

namespace trimpot {

/// A tally of the MIDI that a plugin could not be given.
class Undelivered {
 public:
  /// [audio]
  void count(const MidiMessage& message);
  /// "3 notes, 12 controller changes (CC 7, 10)"; empty if there is nothing.
  std::string describe() const;

 private:
  std::array<std::size_t, 8> byKind_{};
  std::bitset<128> controllers_;
};

}  // namespace trimpot
