#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <span>

#include "base/units.h"

namespace trimpot {

/// MIDI on its way from one writer to one reader, in order of time. Neither ever waits on it. [audio]
class MidiQueue {
 public:
  struct Message {
    Frames time;
    std::span<const std::uint8_t> bytes;
  };

  /// For the writer. A message for which there is no room is counted as lost.
  void push(Frames time, std::span<const std::uint8_t> bytes);
  /// Says that no message before `time` is still to come.
  void completeTo(Frames time) { complete_.store(time, std::memory_order_release); }
  /// Whether the writer should let the reader catch up. It never should while the reader may be waiting for it.
  bool isCrowded() const;
  /// [main, with the audio paused] How far the writer may have to run ahead before the reader can move.
  void setLead(Frames frames) { lead_ = frames; }

  /// For the reader. A message lasts until `pop`.
  Frames complete() const { return complete_.load(std::memory_order_acquire); }
  std::optional<Message> peek();
  void pop();
  void reach(Frames time) { reached_.store(time, std::memory_order_release); }

  std::size_t lost() const { return lost_; }

 private:
  struct Header {
    Frames time;
    std::size_t size;  // 0 where the rest of the buffer is left unused.
  };
  static constexpr std::size_t capacity = std::size_t{1} << 19;
  static std::size_t spaceFor(std::size_t size) {
    return (size + 2 * sizeof(Header) - 1) / sizeof(Header) * sizeof(Header);
  }
  Header headerAt(std::size_t position) const;

  std::unique_ptr<std::uint8_t[]> bytes_ = std::make_unique_for_overwrite<std::uint8_t[]>(capacity);
  std::atomic<std::size_t> written_{0}, read_{0}, lost_{0};
  std::atomic<Frames> complete_{0}, reached_{0};
  Frames lead_ = 0;
};

}  // namespace trimpot
