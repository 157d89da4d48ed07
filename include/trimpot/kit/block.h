#pragma once

#include <span>

#include "trimpot/kit/note.h"

namespace trimpot::kit {

class Engine;

/// Where the host's song is, at the block's first frame.
struct Transport {
  bool playing = false;
  double tempo = 120;
  double beats = 0;  ///< Quarter notes from the song's start.
  int numerator = 4, denominator = 4;
  double barStart = 0;  ///< In quarter notes from the song's start, as are the loop's ends.
  bool looping = false;
  double loopStart = 0, loopEnd = 0;
};

/// A run of frames in which only a `Number` can change: the kit cuts the host's blocks at notes and at other events.
/// Every declared channel is there. An input may be the same memory as the output of the same channel.
class Block {
 public:
  /// One frame of the main buses. It converts to its index, so `gain[frame]` works.
  class Frame {
   public:
    Frame(const Block& block, std::size_t index) : block_(&block), index_(index) {}
    operator std::size_t() const { return index_; }
    float input(std::size_t channel, std::size_t bus = 0) const { return block_->input(channel, bus)[index_]; }
    float& output(std::size_t channel, std::size_t bus = 0) const { return block_->output(channel, bus)[index_]; }
    /// Makes each output its input times `gain`.
    void scale(float gain) const {
      for (std::size_t channel = 0; channel < block_->channels(); ++channel) output(channel) = input(channel) * gain;
    }

    Frame operator*() const { return *this; }
    void operator++() { ++index_; }

   private:
    const Block* block_;
    std::size_t index_;
  };

  std::size_t size() const { return size_; }
  Frame begin() const { return {*this, 0}; }
  Frame end() const { return {*this, size_}; }

  /// Of the main output.
  std::size_t channels() const { return channels_; }
  std::span<const float> input(std::size_t channel, std::size_t bus = 0) const {
    return {inputs_[bus][channel] + start_, size_};
  }
  /// An effect must fill it. An instrument's starts silent, so that voices can add to it.
  std::span<float> output(std::size_t channel, std::size_t bus = 0) const {
    return {outputs_[bus][channel] + start_, size_};
  }

  /// The sounding notes, oldest first.
  std::span<Note> notes() const { return notes_; }
  Transport transport() const;

  /// These send to the note output, at frames of this block in any order. Channels are 0 to 15, and velocities 0 to 1.
  /// False if nothing was sent: without `Buses::sendsNotes`, for a number out of its range, or for lack of room.
  bool sendNoteOn(std::size_t frame, int channel, int key, float velocity);
  bool sendNoteOff(std::size_t frame, int channel, int key, float velocity = 0);
  /// A MIDI 1.0 message to a channel, with a status from 0x80 to 0xEF.
  bool sendMidi(std::size_t frame, int status, int first, int second = 0);
  /// From its 0xF0 to its 0xF7. The bytes are copied.
  bool sendSysex(std::size_t frame, std::span<const std::uint8_t> bytes);

  static constexpr std::size_t mostBuses = 16;

 private:
  friend class Engine;
  std::size_t start_ = 0, size_ = 0, channels_ = 0;
  std::span<Note> notes_;
  Engine* engine_ = nullptr;
  std::array<float* const*, mostBuses> inputs_{}, outputs_{};
};

}  // namespace trimpot::kit
