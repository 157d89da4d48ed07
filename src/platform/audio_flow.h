#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace trimpot {

/// How far the audio in shared memory has come, so that the caller can copy it in and out while the worker plays.
struct AudioFlow {
  /// In place of a number of input frames: the rest will never come.
  static constexpr std::size_t withdrawn = SIZE_MAX;

  /// Written by the caller, for each input that `isArriving`.
  alignas(64) std::atomic<std::size_t> inputFrames{0};
  std::atomic<bool> callerSpins{false};
  /// Written by the worker, for the mix. Its place holds once there are any.
  alignas(64) std::atomic<std::size_t> outputFrames{0};
  std::size_t outputStart = 0, outputStride = 0;
  int outputChannels = 0;
};

}  // namespace trimpot
