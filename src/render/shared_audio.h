#pragma once

#include <memory>

#include "platform/shared_memory.h"
#include "project/job.h"

namespace trimpot {

/// Valid until the memory is next used.
std::vector<float*> channelsOf(SharedMemory& memory, const SharedAudio& audio);

/// Copies channels of one length into the memory, from `start` on.
SharedAudio placeAudio(SharedMemory& memory, std::size_t start, std::span<const float* const> channels,
                       std::size_t frames, int rate);

std::unique_ptr<AudioSource> sharedSource(SharedMemory& memory, const SharedAudio& audio);

/// Appends to `audio`, which must be the last thing in the memory, and spreads its channels out when they are full.
std::unique_ptr<AudioSink> sharedSink(SharedMemory& memory, SharedAudio& audio);

}  // namespace trimpot
