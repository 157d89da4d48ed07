#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/units.h"
#include "model/midi.h"

namespace trimpot {

/// MIDI that arrives while a timeline plays, and waits for its sample. [audio] It allocates only when it is made.
class MidiFeed {
 public:
  static constexpr std::size_t capacity = 4096, mostSysex = 16, longestSysex = 32768;
  struct Entry {
    Frames time = 0;
    MidiMessage message;
  };

  /// One that takes nothing.
  MidiFeed() = default;
  static MidiFeed withRoom() {
    MidiFeed feed;
    feed.entries_.resize(capacity);
    feed.spareSysex_.resize(mostSysex);
    for (auto& bytes : feed.spareSysex_) bytes.reserve(longestSysex);
    return feed;
  }

  /// Takes a whole message, no earlier than the last. What is neither a channel message nor system exclusive, such as
  /// a clock, is passed over. False if there is no room.
  bool push(Frames time, std::span<const std::uint8_t> bytes) {
    if (!isPlayable(bytes)) return true;
    const bool isSysex = bytes[0] == MidiMessage::system;
    if (pushed_ - recycled_ == entries_.size() || (isSysex && (spareSysex_.empty() || bytes.size() > longestSysex)))
      return false;
    Entry& entry = entries_[pushed_++ % capacity];
    entry.time = time;
    entry.message.bytes = {};
    std::ranges::copy(bytes.first(isSysex ? 1 : bytes.size()), entry.message.bytes.begin());
    if (!isSysex) return true;
    entry.message.sysex = std::move(spareSysex_.back());
    spareSysex_.pop_back();
    entry.message.sysex.assign(bytes.begin(), bytes.end());
    return true;
  }

  std::size_t size() const { return pushed_ - popped_; }
  const Entry& operator[](std::size_t index) const { return entries_[(popped_ + index) % capacity]; }
  /// The message lasts until `recycle`.
  const MidiMessage& pop() { return entries_[popped_++ % capacity].message; }
  void recycle() {
    for (; recycled_ < popped_; ++recycled_) {
      auto& sysex = entries_[recycled_ % capacity].message.sysex;
      if (!sysex.empty()) spareSysex_.push_back(std::move(sysex));
    }
  }

  static bool isPlayable(std::span<const std::uint8_t> bytes) {
    if (bytes.size() < 2) return false;
    if (bytes[0] == MidiMessage::system) return bytes.back() == 0xf7;
    const int kind = bytes[0] & 0xf0;
    const std::size_t length = kind == MidiMessage::program || kind == MidiMessage::pressure ? 2 : 3;
    return kind >= MidiMessage::noteOff && kind < MidiMessage::system && bytes.size() == length &&
           (bytes[1] | bytes.back()) < 0x80;
  }

 private:
  std::vector<Entry> entries_;
  std::vector<std::vector<std::uint8_t>> spareSysex_;
  std::size_t pushed_ = 0, popped_ = 0, recycled_ = 0;
};

}  // namespace trimpot
