#include "io/midi/loose_ends.h"

#include <algorithm>

namespace trimpot::smf {
namespace {

constexpr std::size_t channelCount = 16, keyCount = 128;

MidiMessage messageAt(double seconds, int kind, std::size_t slot, std::uint8_t value) {
  return {seconds,
          {static_cast<std::uint8_t>(kind + slot / keyCount), static_cast<std::uint8_t>(slot % keyCount), value}};
}

std::size_t slotOf(const MidiMessage& message) { return message.channel() * keyCount + message.bytes[1]; }

}  // namespace

std::size_t releaseNotes(MidiSequence& sequence) {
  constexpr std::size_t none = SIZE_MAX;
  constexpr int allSoundOff = 120, allNotesOff = 123;
  auto& messages = sequence.messages;
  // A note-off takes the latest note, so that the one left over is the one that was struck again. Each that waits
  // holds the place of the first note-off after it; a note that the channel has silenced needs none before the end.
  struct Key {
    std::vector<std::size_t> waiting;
    std::size_t silenced = 0;
  };
  std::vector<Key> keys(channelCount * keyCount);
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const MidiMessage& message = messages[i];
    const int number = message.bytes[1];
    if (message.isNoteOn()) {
      keys[slotOf(message)].waiting.push_back(none);
    } else if (message.isNoteOff()) {
      auto& [waiting, silenced] = keys[slotOf(message)];
      if (!waiting.empty()) {
        waiting.pop_back();
      } else if (silenced > 0) {
        --silenced;
      }
      for (auto note = waiting.rbegin(); note != waiting.rend() && *note == none; ++note) *note = i;
    } else if (message.kind() == MidiMessage::controller && (number == allSoundOff || number == allNotesOff)) {
      for (Key& key : std::span(keys).subspan(message.channel() * keyCount, keyCount)) {
        key.silenced += key.waiting.size();
        key.waiting.clear();
      }
    }
  }

  std::vector<std::size_t> repeated;
  for (std::size_t slot = 0; slot < keys.size(); ++slot) {
    const auto& [waiting, silenced] = keys[slot];
    std::ranges::remove_copy(waiting, std::back_inserter(repeated), none);
    messages.insert(messages.end(), silenced + std::ranges::count(waiting, none),
                    messageAt(sequence.seconds, MidiMessage::noteOff, slot, 64));
  }
  if (repeated.empty()) return 0;

  std::ranges::sort(repeated);
  std::vector<MidiMessage> mended;
  mended.reserve(messages.size() + repeated.size());
  auto next = repeated.begin();
  for (std::size_t i = 0; i < messages.size(); ++i) {
    for (; next != repeated.end() && *next == i; ++next) mended.push_back(messages[i]);
    mended.push_back(std::move(messages[i]));
  }
  messages = std::move(mended);
  return repeated.size();
}

void liftPedals(MidiSequence& sequence) {
  constexpr int sustain = 64, sostenuto = 66, secondHold = 69;
  std::vector<bool> isDown(channelCount * keyCount);
  for (const MidiMessage& message : sequence.messages) {
    const int number = message.bytes[1];
    if (message.kind() == MidiMessage::controller && (number == sustain || number == sostenuto || number == secondHold))
      isDown[slotOf(message)] = message.bytes[2] >= 64;
  }
  for (std::size_t slot = 0; slot < isDown.size(); ++slot) {
    if (isDown[slot]) sequence.messages.push_back(messageAt(sequence.seconds, MidiMessage::controller, slot, 0));
  }
}

}  // namespace trimpot::smf
