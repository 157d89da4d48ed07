#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "model/tempo_map.h"

namespace trimpot {

/// One MIDI 1.0 channel message, or a system exclusive one.
struct MidiMessage {
  double seconds = 0;
  std::array<std::uint8_t, 3> bytes{};  ///< Status and data; the status is 0xF0 for system exclusive.
  std::vector<std::uint8_t> sysex;      ///< From F0 to F7, both included.
  /// The same in a note-on and in the note-off that is meant for it. With 0 a note-off ends its key's oldest note.
  std::uint32_t pair = 0;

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
  bool isNoteOff() const { return kind() <= noteOn && !isNoteOn(); }
};

/// How many bytes a channel message with this status has.
constexpr std::size_t midiLength(std::uint8_t status) { return (status & 0xe0) == MidiMessage::program ? 2 : 3; }

/// A message at one sample of a block.
struct TimedMidi {
  int offset = 0;
  std::array<std::uint8_t, 3> bytes{};  ///< As in `MidiMessage`.
  std::span<const std::uint8_t> sysex;

  /// As it goes down a cable.
  std::span<const std::uint8_t> whole() const {
    return bytes[0] == MidiMessage::system ? sysex : std::span(bytes).first(midiLength(bytes[0]));
  }
};

/// What a MIDI file holds, its tracks merged.
struct MidiSequence {
  std::vector<MidiMessage> messages;  ///< By time; those at one time in the order of tracks, then of the file.
  TempoMap tempo;
  double seconds = 0;  ///< Where the longest track ends.
};

/// The part of some MIDI that is played. An empty list of tracks or of channels stands for all of them.
struct MidiFilter {
  std::vector<std::string> tracks;   ///< Names, or numbers from 1.
  std::vector<int> channels;         ///< 1 to 16.
  std::vector<std::string> ignored;  ///< "program", "bend", "pressure", "sysex", "cc" or "cc7"; commas join several.

  bool empty() const { return tracks.empty() && channels.empty() && ignored.empty(); }
};

/// Throws `InputError` for a channel or a kind of message that does not exist.
void checkMidiFilter(const MidiFilter& filter);

/// Takes out the channels and the kinds that `filter` leaves out, and warns of a channel that it names in vain. A list
/// has no tracks, so to name one is an error.
void applyFilter(std::vector<MidiMessage>& messages, const MidiFilter& filter, const Warn& warn);

}  // namespace trimpot
