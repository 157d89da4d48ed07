#include <algorithm>
#include <cmath>

#include "files/midi_file.h"
#include "fuzz/fuzz.h"

void trimpot::tryInput(std::string_view bytes) {
  const Performance performance = parseMidi(bytes, "input", 120, [](const std::string&) {});
  require(std::isfinite(performance.seconds) &&
          std::ranges::is_sorted(performance.messages, {}, &MidiMessage::seconds));
  for (const auto& message : performance.messages) {
    require(message.seconds >= 0 && message.seconds <= performance.seconds);
    require(message.bytes[0] >= 128 && message.bytes[1] < 128 && message.bytes[2] < 128);
  }
}
