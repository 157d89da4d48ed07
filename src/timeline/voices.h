#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "base/units.h"

namespace trimpot {

/// The notes that may be sounding, oldest first. [audio] It allocates only when it is made.
class Voices {
 public:
  static constexpr std::size_t capacity = 256;

  struct Note {
    Voice voice;
    Frames start = 0;
    Frames release = INT64_MAX;
    std::array<double, 3> touch{};  ///< Each MPE dimension, as it modulates.
    std::uint32_t pair = 0;         ///< As `MidiMessage::pair`.
    bool isSustained = false;       ///< Released under a pedal that is still down.
    bool isHeld() const { return release == INT64_MAX; }
  };

  Voices() { notes_.reserve(capacity); }

  Note& begin(std::int16_t channel, std::int16_t key, Frames time) {
    if (notes_.size() == capacity) notes_.erase(std::ranges::min_element(notes_, {}, &Note::release));
    const auto id = static_cast<std::int32_t>(count_++ & INT32_MAX);
    return notes_.emplace_back(Note{{.port = 0, .channel = channel, .key = key, .note = id}, time});
  }
  /// The oldest note that is held on this key, or null. With a `pair`, only a note that has it counts.
  Note* held(int channel, int key, std::uint32_t pair = 0) {
    const auto found = std::ranges::find_if(notes_, [&](const Note& note) {
      return note.isHeld() && note.voice.channel == channel && note.voice.key == key &&
             (pair == 0 || note.pair == pair);
    });
    return found == notes_.end() ? nullptr : &*found;
  }
  /// The plugin says that the voice is over. A note that is held still needs its note-off.
  void end(std::int32_t id) {
    pluginTells_ = true;
    std::erase_if(notes_, [&](const Note& note) { return note.voice.note == id && !note.isHeld(); });
  }
  /// For a plugin that never says when a voice is over.
  void forgetReleasedBefore(Frames time) {
    if (!pluginTells_)
      std::erase_if(notes_, [&](const Note& note) { return note.release < time && !note.isSustained; });
  }

  std::span<Note> all() { return notes_; }

 private:
  std::vector<Note> notes_;
  std::uint32_t count_ = 0;
  bool pluginTells_ = false;
};

}  // namespace trimpot
