#include <algorithm>
#include <cmath>

#include "fuzz/fuzz.h"
#include "io/midi/midi_file.h"

void trimpot::tryInput(std::string_view bytes) {
  const MidiSequence sequence = parseMidi(bytes, "input", 120, [](const Diagnostic&) {});
  require(std::isfinite(sequence.seconds) && std::ranges::is_sorted(sequence.messages, {}, &MidiMessage::seconds));
  for (const auto& message : sequence.messages) {
    require(message.seconds >= 0 && message.seconds <= sequence.seconds);
    require(message.bytes[0] >= 128 && message.bytes[1] < 128 && message.bytes[2] < 128);
  }
}
