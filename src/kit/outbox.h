#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace trimpot::kit {

/// What a plugin sends to its note output.
struct Outgoing {
  enum class Kind { noteOn, noteOff, midi, sysex };
  Kind kind;
  std::size_t frame;
  std::array<std::uint8_t, 3> bytes{};  ///< As MIDI has it, a note too.
  float velocity = 0;
  std::span<const std::uint8_t> sysex{};  ///< It lasts until the host's next block.

  std::int16_t channel() const { return static_cast<std::int16_t>(bytes[0] & 15); }
};

/// Holds what a plugin sends within a block, since hosts want it in the order of its frames. [audio] unless marked.
class Outbox {
 public:
  /// [main] Allocates.
  void prepare(bool isOpen) {
    isOpen_ = isOpen;
    events_.reserve(isOpen ? mostWithNoteOffs : 0);
    sysex_.reserve(isOpen ? mostSysexBytes : 0);
  }
  bool isOpen() const { return isOpen_; }
  void beginHostBlock() { sysex_.clear(); }

  bool add(Outgoing event) {
    // A lost note-off would leave its note sounding, so those have room of their own.
    const auto most = event.kind == Outgoing::Kind::noteOff ? mostWithNoteOffs : mostEvents;
    if (!isOpen_ || events_.size() >= most || event.sysex.size() > mostSysexBytes - sysex_.size()) return false;
    sysex_.insert(sysex_.end(), event.sysex.begin(), event.sysex.end());
    event.sysex = std::span(sysex_).last(event.sysex.size());
    events_.insert(std::ranges::upper_bound(events_, event.frame, {}, &Outgoing::frame), event);
    return true;
  }

  /// Offers each to `deliver`, with its frame counted from `start`. A note-off that is not taken waits for next time.
  template <class Deliver>
  void empty(std::size_t start, Deliver deliver) {
    std::erase_if(events_, [&](Outgoing event) {
      event.frame += start;
      return deliver(event) || event.kind != Outgoing::Kind::noteOff;
    });
    for (auto& waiting : events_) waiting.frame = 0;
  }

 private:
  static constexpr std::size_t mostEvents = 1024, mostWithNoteOffs = 2048, mostSysexBytes = 32768;

  std::vector<Outgoing> events_;
  std::vector<std::uint8_t> sysex_;
  bool isOpen_ = false;
};

}  // namespace trimpot::kit
