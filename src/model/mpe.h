#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "model/midi.h"

namespace trimpot {

/// The MPE zones and bend ranges that a stream of MIDI has set up. Channels are 0 to 15. [audio]
class MpeZones {
 public:
  /// Follows registered parameters. True if the controller was part of such a message, and so has been understood.
  bool take(int channel, int number, int value);

  /// The master channel of the zone that `channel` is in, or -1.
  int masterOf(int channel) const;
  bool isMember(int channel) const { return masterOf(channel) >= 0 && masterOf(channel) != channel; }
  /// In semitones.
  double bendRange(int channel) const;
  /// Whether a channel outside the zones has ever been given another range than the usual one.
  bool hasOwnRange(int channel) const { return masterOf(channel) < 0 && ownRanges_[channel]; }
  bool selectsRange(int channel) const { return selected_[channel].coarse == 0 && selected_[channel].fine == 0; }

 private:
  struct Zone {
    int members = 0;
    double masterRange = 2, memberRange = 48;
  };
  struct Selection {
    int coarse = 127, fine = 127;
  };
  std::array<Zone, 2> zones_;  // Lower, upper.
  std::array<Selection, 16> selected_;
  std::array<std::optional<double>, 16> ownRanges_;
};

/// The messages that set up the zone `[lower|upper][:MEMBERS[:RANGE]]`, as a controller would send them.
std::vector<MidiMessage> mpeSetup(std::string_view zone);

}  // namespace trimpot
