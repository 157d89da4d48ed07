#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "model/midi.h"

namespace trimpot::smf {

/// A change of tempo, or else of time signature.
struct Change {
  std::int64_t tick = 0;
  double bpm = 0;
  int numerator = 0, denominator = 0;
};

struct Track {
  std::string name;
  std::size_t first = 0, end = 0;  ///< Its part of `Tracks::messages`.
  /// A bit for each channel that it uses, by the port's number or the device's name. An unnamed port is "0".
  std::map<std::string, std::uint16_t> channelsOfPort;
};

/// A standard MIDI file's tracks, one after the other, with times still in ticks.
struct Tracks {
  int division = 0;  ///< As the header has it.
  std::vector<std::pair<std::int64_t, MidiMessage>> messages;
  std::vector<Track> list;
  std::vector<Change> changes;
  std::int64_t endTick = 0;
  std::set<std::string_view> damage;  ///< Each kind that was passed over.
};

/// Throws `InputError`, with no place, if there is nothing to play. Each sequence of a type 2 file starts at `bpm`.
Tracks readTracks(std::string_view bytes, double bpm);

}  // namespace trimpot::smf
