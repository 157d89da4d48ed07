// How audio passes between a caller and its worker. The samples lie in shared memory, and these counters say how far
// each side has come. A request is served in turns: a whole take is one turn, and each chunk of a stream is one more.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace trimpot {

struct SharedStream {
  /// In place of a number of input frames: all are there, or the rest will never come.
  static constexpr std::size_t complete = SIZE_MAX - 1, withdrawn = SIZE_MAX;

  /// What one side tells the other.
  struct Direction {
    std::atomic<std::uint32_t> turn{0};  ///< The last that the caller has begun, or that the worker has finished.
    std::atomic<bool> mayHaveMessage{false};
    std::atomic<bool> isReaderAsleep{false};
    std::atomic<std::size_t> frames{0};  ///< Of each input, or of the mix, that are in place in this turn.
  };

  alignas(64) Direction toWorker;
  std::atomic<bool> spins{false};  ///< A core is likely to be free for each side.

  alignas(64) Direction toCaller;
  /// Where the mix lies, once it has any frames or the turn is finished.
  std::size_t mixStart = 0, mixStride = 0;
  int mixChannels = 0;
};

}  // namespace trimpot
