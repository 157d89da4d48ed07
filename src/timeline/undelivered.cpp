#include "timeline/undelivered.h"

#include <fmt/core.h>

#include <utility>

namespace trimpot {

void Undelivered::count(const MidiMessage& message) {
  if (message.kind() <= MidiMessage::noteOn && !message.isNoteOn()) return;
  ++byKind_[(message.bytes[0] >> 4) & 7];
  if (message.kind() == MidiMessage::controller) controllers_.set(message.bytes[1] & 0x7f);
}

std::string Undelivered::describe() const {
  constexpr std::array names{"",
                             "note",
                             "key pressure message",
                             "controller change",
                             "program change",
                             "pressure message",
                             "pitch bend",
                             "system exclusive message"};
  std::string text;
  for (std::size_t kind = 0; kind < names.size(); ++kind) {
    if (byKind_[kind] == 0) continue;
    text +=
        fmt::format("{}{} {}{}", text.empty() ? "" : ", ", byKind_[kind], names[kind], byKind_[kind] == 1 ? "" : "s");
    if (kind != (MidiMessage::controller >> 4 & 7)) continue;
    const char* lead = " (CC ";
    for (std::size_t number = 0; number < controllers_.size(); ++number) {
      if (controllers_[number]) text += std::exchange(lead, ", ") + std::to_string(number);
    }
    text += ')';
  }
  return text;
}

}  // namespace trimpot
