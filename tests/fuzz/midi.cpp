#include <algorithm>
#include <cmath>

#include "fuzz/fuzz.h"
#include "io/midi/midi_file.h"

namespace trimpot {
namespace {

MidiSequence checked(std::string_view bytes, const MidiFilter& filter) {
  MidiSequence sequence = parseMidi(bytes, "input", 120, [](const Diagnostic&) {}, filter);
  require(std::isfinite(sequence.seconds) && std::ranges::is_sorted(sequence.messages, {}, &MidiMessage::seconds));
  for (const auto& message : sequence.messages) {
    require(message.seconds >= 0 && message.seconds <= sequence.seconds);
    require(message.bytes[0] >= 128 && message.bytes[1] < 128 && message.bytes[2] < 128);
  }
  return sequence;
}

}  // namespace

// Text that starts with a comma is a list of messages to ignore, and anything else a file.
void tryInput(std::string_view bytes) {
  if (bytes.starts_with(',')) return checkMidiFilter({.ignored = {std::string(bytes.substr(1))}});
  const MidiSequence sequence = checked(bytes, {});
  const MidiSequence again = checked(encodeMidi(sequence.messages, sequence.tempo), {});
  require(std::ranges::equal(sequence.messages, again.messages, {}, &MidiMessage::bytes, &MidiMessage::bytes));
  checked(bytes, {.tracks = {"Lead", "2"}, .channels = {1, 10}, .ignored = {"cc64"}});
}

}  // namespace trimpot
