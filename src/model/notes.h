// MIDI that is given as a list, not as a file.
#pragma once

#include <span>

#include "model/midi.h"

namespace trimpot {

struct Note {
  int key = 60;
  double start = 0, duration = 0;  ///< In seconds.
  int velocity = 100;
  int channel = 1;  ///< 1 to 16.
};

/// Both throw `InputError` for what MIDI cannot say.
void addNote(std::vector<MidiMessage>& messages, const Note& note);
void addMessage(std::vector<MidiMessage>& messages, double seconds, std::span<const std::uint8_t> bytes);

/// Sorts notes by time. At one time a note ends before the next starts.
void putInOrder(std::vector<MidiMessage>& notes);
/// Adds them in that order after the messages, so that a controller shapes the note that starts with it.
void addNotes(std::vector<MidiMessage>& messages, std::span<const Note> notes);

}  // namespace trimpot
