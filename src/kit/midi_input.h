#pragma once

#include "kit/bend_range.h"
#include "kit/instance.h"

namespace trimpot::kit {

/// Turns raw MIDI 1.0, MPE included, into notes, expressions and values. All is [audio].
class MidiInput {
 public:
  explicit MidiInput(Instance& instance) : instance_(instance) {}

  /// Gives the parameter that the message has moved, if it has moved one.
  Slot* take(std::int16_t port, std::span<const std::uint8_t, 3> message);
  /// Gives a new note what its channel was sent ahead of it.
  void greet(Note& note) const;

 private:
  struct Channel {
    double bend = 0, brightness = 0.5, pressure = 0;
    BendRange range;  // Outside a zone.
  };
  struct Zone {
    int members = 0;
    double bendRange = 48;
  };

  Slot* control(const Voice& channel, int controller, int value);
  void setZone(int channel, int members);
  Slot* moveMapped(int controller, double normalized);
  /// Which zone a channel is a member of.
  std::optional<std::size_t> zoneOf(int channel) const;

  Instance& instance_;
  std::array<Channel, 16> channels_{};
  std::array<Zone, 2> zones_{};  // Lower and upper.
};

}  // namespace trimpot::kit
