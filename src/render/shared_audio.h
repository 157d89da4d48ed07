#pragma once

#include <memory>

#include "platform/audio_flow.h"
#include "platform/shared_memory.h"
#include "project/project.h"

namespace trimpot {

/// Valid until the memory is next used.
float* channelOf(SharedMemory& memory, const SharedAudio& audio, std::size_t channel);
std::vector<float*> channelsOf(SharedMemory& memory, const SharedAudio& audio);

/// Copies channels of one length into the memory, from `start` on.
SharedAudio placeAudio(SharedMemory& memory, std::size_t start, std::span<const float* const> channels,
                       std::size_t frames, int rate);

/// With a `flow`, it reads no further than that says.
std::unique_ptr<AudioSource> sharedSource(SharedMemory& memory, const SharedAudio& audio,
                                          const AudioFlow* flow = nullptr);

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
