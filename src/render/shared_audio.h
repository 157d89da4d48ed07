#pragma once

#include "platform/worker_side.h"
#include "project/project.h"

namespace trimpot {

/// Valid until the memory is next used.
float* channelOf(SharedMemory& memory, const SharedAudio& audio, std::size_t channel);

/// Audio that a caller puts in shared memory, whole or a chunk at a time.
class SharedSource final : public AudioSource {
 public:
  /// All of an array. With a `side`, that may still be arriving.
  SharedSource(SharedMemory& memory, const SharedAudio& audio, WorkerSide* side = nullptr);
  /// Has nothing until `add`.
  SharedSource(SharedMemory& memory, AudioFormat format) : memory_(memory), format_(format) {}

  /// Goes on with `frames` of a chunk, once the one before has been read. Silence makes up for what it lacks.
  void add(const SharedAudio& audio, std::size_t frames, bool isLast);

  AudioFormat format() const override { return format_; }
  std::optional<Frames> length() const override { return length_; }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override;
  bool isInMemory() const override { return true; }
  std::size_t ready() const override;

 private:
  SharedMemory& memory_;
  WorkerSide* side_ = nullptr;
  AudioFormat format_;
  std::optional<Frames> length_;
  SharedAudio audio_;
  std::size_t position_ = 0, end_ = 0;
  bool isLast_ = false;
};

/// Tells the caller where the mix lies, and how much of it there is.
void publishMix(SharedStream& stream, const SharedAudio& mix);

/// Hands out the memory from a place on, to outputs whose length is not known. Pages that are never written cost
/// nothing.
class SharedHeap {
 public:
  SharedHeap(SharedMemory& memory, std::size_t start) : memory_(memory), end_(start) {}

  SharedAudio allocate(int channels, int rate, std::size_t room);
  /// Moves `audio` to a larger place if it is full.
  void append(SharedAudio& audio, std::span<const float* const> channels, std::size_t frames);

 private:
  SharedMemory& memory_;
  std::size_t end_;
};

}  // namespace trimpot
