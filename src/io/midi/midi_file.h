#pragma once

#include <string>
#include <string_view>

#include "base/fail.h"
#include "model/midi.h"

namespace trimpot {

/// Reads a standard MIDI file; `warn` hears of damage that was passed over. `bpm` holds until the file sets a tempo.
MidiSequence readMidi(const std::string& path, double bpm, const Warn& warn, const MidiFilter& filter = {});

/// The same for bytes in memory; `source` names them in messages.
MidiSequence parseMidi(std::string_view bytes, const std::string& source, double bpm, const Warn& warn,
                       const MidiFilter& filter = {});

/// The bytes of a standard MIDI file of one track. `messages` are in order of time. A beat has 32,760 ticks, so at
/// 48 kHz a message keeps its sample from 88 bpm up.
std::string encodeMidi(std::span<const MidiMessage> messages, const TempoMap& tempo);

}  // namespace trimpot
