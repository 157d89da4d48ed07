// What a MIDI file starts and never ends would sound for as long as a tail may last.
#pragma once

#include "model/midi.h"

namespace trimpot::smf {

/// Gives a note-off to each note that lacks one: with the next note-off of its key, or else where the sequence ends.
/// Returns how many were of the first kind, which is a key struck twice and released once.
std::size_t releaseNotes(MidiSequence& sequence);

/// Lifts the pedals that are still down where the sequence ends.
void liftPedals(MidiSequence& sequence);

}  // namespace trimpot::smf
