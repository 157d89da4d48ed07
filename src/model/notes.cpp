#include "model/notes.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"

namespace trimpot {
namespace {

std::uint8_t byteOf(const char* name, int value, int low, int high) {
  if (value < low || value > high) fail("a note's {} goes from {} to {}; {} is outside that", name, low, high, value);
  return static_cast<std::uint8_t>(value);
}

}  // namespace

void addNote(std::vector<MidiMessage>& messages, const Note& note) {
  const auto key = byteOf("key", note.key, 0, 127), velocity = byteOf("velocity", note.velocity, 1, 127);
  const int channel = byteOf("channel", note.channel, 1, 16) - 1;
  // To the nanosecond, or a note from 0.1 that lasts 0.2 would end after the one from 0.3 has started.
  const auto rounded = [](double seconds) { return std::round(seconds * 1e9) / 1e9; };
  if (!(note.duration >= 1e-6)) fail("a note lasts {} s. Give it a duration above 0", note.duration);
  constexpr std::uint8_t releaseVelocity = 64;
  addMessage(messages, rounded(note.start),
             {{static_cast<std::uint8_t>(MidiMessage::noteOn | channel), key, velocity}});
  addMessage(messages, rounded(note.start + note.duration),
             {{static_cast<std::uint8_t>(MidiMessage::noteOff | channel), key, releaseVelocity}});
  messages.back().pair = messages[messages.size() - 2].pair = static_cast<std::uint32_t>(messages.size());
}

void addMessage(std::vector<MidiMessage>& messages, double seconds, std::span<const std::uint8_t> bytes) {
  if (!(seconds >= 0 && seconds <= limits::midiHours * 3600))
    fail("a MIDI message is at {} s. Times run from 0 to {} hours", seconds, limits::midiHours);
  MidiMessage message{seconds, {bytes.empty() ? std::uint8_t{} : bytes.front()}};
  const bool isSysex = message.bytes[0] == 0xf0 && bytes.back() == 0xf7;
  const std::size_t size = midiLength(message.bytes[0]);
  const bool isForChannel = message.bytes[0] >= 0x80 && message.bytes[0] < 0xf0 && bytes.size() == size;
  if (!(isSysex || isForChannel) ||
      std::ranges::any_of(bytes.subspan(1, bytes.size() - (isSysex ? 2 : 1)), [](auto byte) { return byte > 127; })) {
    fail("the bytes at {} s are not a MIDI message. Give a channel message with its status, or F0 to F7", seconds);
  }
  if (isSysex) {
    message.sysex.assign(bytes.begin(), bytes.end());
  } else {
    std::ranges::copy(bytes, message.bytes.begin());
  }
  messages.push_back(std::move(message));
}

void putInOrder(std::vector<MidiMessage>& notes) {
  std::ranges::stable_sort(notes, {}, [](const MidiMessage& note) { return std::pair(note.seconds, note.isNoteOn()); });
}

void addNotes(std::vector<MidiMessage>& messages, std::span<const Note> notes) {
  std::vector<MidiMessage> added;
  for (const Note& note : notes) addNote(added, note);
  putInOrder(added);
  messages.insert(messages.end(), added.begin(), added.end());
}

}  // namespace trimpot
