#pragma once

#include "graph/midi_queue.h"
#include "model/midi.h"

namespace trimpot::live {

/// Takes the messages that controls and scenes listen for out of a run's MIDI, and holds them for the main thread.
class MidiTap {
 public:
  /// For each channel, by key, by controller and by program.
  enum class Row { note, controller, program };
  using Wanted = std::array<std::array<std::array<bool, 128>, 3>, 16>;

  /// [main]
  void want(const Wanted& wanted) {
    for (std::size_t channel = 0; channel < wanted.size(); ++channel) {
      for (std::size_t i = 0; i < slots; ++i) wanted_[channel][i] = wanted[channel][i / 128][i % 128];
    }
  }
  MidiQueue& taken() { return taken_; }

  /// [audio] False if the message is for the plugins.
  bool take(std::span<const std::uint8_t> message) {
    if (message.size() < 2 || message.size() != midiLength(message[0]) || message[1] > 127) return false;
    const int kind = message[0] & 0xf0, channel = message[0] & 0x0f;
    const bool isNote = kind == MidiMessage::noteOn || kind == MidiMessage::noteOff;
    if (!isNote && kind != MidiMessage::controller && kind != MidiMessage::program) return false;
    const Row row = isNote ? Row::note : kind == MidiMessage::controller ? Row::controller : Row::program;
    bool isTaken = wanted_[channel][128 * static_cast<std::size_t>(row) + message[1]];
    // A key's release goes where its press went, even if it has been learnt since.
    if (kind == MidiMessage::noteOn && message[2] > 0) takenKeys_[channel][message[1]] = isTaken;
    if (isNote) isTaken = takenKeys_[channel][message[1]];
    if (isTaken) taken_.push(0, message);
    return isTaken;
  }

 private:
  static constexpr std::size_t slots = std::size_t{3} * 128;

  std::array<std::array<std::atomic<bool>, slots>, 16> wanted_{};
  std::array<std::array<bool, 128>, 16> takenKeys_{};
  MidiQueue taken_;
};

}  // namespace trimpot::live
