#pragma once

#include <string>
#include <string_view>

#include "base/fail.h"
#include "model/midi.h"

namespace trimpot {

/// Reads a standard MIDI file; `warn` hears of damage that was passed over. `bpm` holds until the file sets a tempo.
MidiSequence readMidi(const std::string& path, double bpm, const Warn& warn);

/// The same for bytes in memory; `source` names them in messages.
MidiSequence parseMidi(std::string_view bytes, const std::string& source, double bpm, const Warn& warn);

}  // namespace trimpot
