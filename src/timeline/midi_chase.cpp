#include "timeline/midi_chase.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace trimpot {
namespace {

constexpr int sustainSlot = 64, programSlot = 128, pressureSlot = 129, bendSlot = 130;

// Data entry means something only in its row of messages, and a channel mode is a command.
bool isChased(int controller) {
  return controller != 6 && controller != 38 && (controller < 96 || controller > 101) && controller < 120;
}

}  // namespace

MidiChase::MidiChase() { messages_.reserve(std::size_t{channels} * (keys + slots)); }

void MidiChase::note(const MidiMessage& message, Values& values) {
  const int kind = message.kind(), number = message.bytes[1] & 0x7f;
  auto& own = values[message.channel()];
  if (kind == MidiMessage::controller && isChased(number)) own[number] = message.bytes;
  if (kind == MidiMessage::program) own[programSlot] = message.bytes;
  if (kind == MidiMessage::pressure) own[pressureSlot] = message.bytes;
  if (kind == MidiMessage::bend) own[bendSlot] = message.bytes;
}

void MidiChase::follow(const MidiMessage& played) {
  std::uint8_t& held = held_[played.channel()][played.bytes[1] & 0x7f];
  if (played.isNoteOn() && held < UINT8_MAX) ++held;
  if (played.isNoteOff() && held > 0) --held;
  note(played, sent_);
}

std::span<const MidiMessage> MidiChase::jump(std::span<const MidiMessage> before, bool rolls) {
  messages_.clear();
  wanted_ = {};
  for (const MidiMessage& message : before) note(message, wanted_);
  const auto add = [&](const std::array<std::uint8_t, 3>& bytes) {
    if (messages_.size() < messages_.capacity()) messages_.push_back({.bytes = bytes});
  };
  for (int channel = 0; channel < channels; ++channel) {
    const auto status = [&](int kind) { return static_cast<std::uint8_t>(kind | channel); };
    for (std::uint8_t key = 0; key < keys; ++key) {
      for (std::uint8_t& held = held_[channel][key]; held > 0; --held) add({status(MidiMessage::noteOff), key, 0});
    }
    auto &wanted = wanted_[channel], &sent = sent_[channel];
    if (sent[sustainSlot][0] && (!wanted[sustainSlot][0] || !rolls))
      wanted[sustainSlot] = {status(MidiMessage::controller), sustainSlot, 0};
    if (sent[bendSlot][0] && !wanted[bendSlot][0]) wanted[bendSlot] = {status(MidiMessage::bend), 0, 64};
    for (int slot = 0; slot < slots; ++slot) {
      if (wanted[slot][0] && std::exchange(sent[slot], wanted[slot]) != wanted[slot]) add(wanted[slot]);
    }
  }
  return messages_;
}

std::vector<MidiMessage> unrolled(std::span<const MidiMessage> messages, const Playhead& playhead, Frames end,
                                  int rate) {
  const auto sampleOf = [&](const MidiMessage& message) { return std::llround(message.seconds * rate); };
  const auto chase = std::make_unique<MidiChase>();
  std::vector<MidiMessage> played;
  const auto add = [&](const MidiMessage& message, Frames time) {
    played.emplace_back(message).seconds = static_cast<double>(time) / rate;
  };
  Playhead::Stretch last;
  auto next = messages.begin();
  playhead.forEach(0, end, [&](const Playhead::Stretch& stretch) {
    if (stretch.rolls != last.rolls || stretch.from != last.positionAt(stretch.start)) {
      next = std::ranges::lower_bound(messages, stretch.from, {}, sampleOf);
      for (const MidiMessage& message : chase->jump({messages.begin(), next}, stretch.rolls))
        add(message, stretch.start);
    }
    last = stretch;
    for (; next != messages.end() && sampleOf(*next) < stretch.positionAt(stretch.end); ++next) {
      chase->follow(*next);
      add(*next, stretch.start + sampleOf(*next) - stretch.from);
    }
  });
  for (const MidiMessage& message : chase->jump({messages.begin(), next}, false)) add(message, end);
  return played;
}

}  // namespace trimpot
