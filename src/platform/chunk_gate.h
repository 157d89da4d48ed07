#pragma once

#include <atomic>

#include "platform/run_loop.h"

namespace trimpot {

/// A short cut from a caller to its worker's audio thread, in memory that both see. Waking a thread takes longer than a
/// small chunk of audio does, so while chunks follow each other closely neither side sleeps. Either gives up after a
/// moment, and the channel takes over.
class ChunkGate {
 public:
  enum class Passage {
    refused,    ///< The worker has not seen the chunk.
    taken,      ///< It has, or will, but the answer must be asked for.
    completed,  ///< The output is in place.
  };

  /// [caller] Offers the chunk that lies in shared memory.
  Passage pass() {
    if (!change(open, asked)) return Passage::refused;
    spinWhile(asked, callersPatience);
    return change(asked, unattended) || state_ == unattended ? Passage::taken : Passage::completed;
  }
  /// [caller] No chunk is coming.
  void shut() { change(open, closed); }

  /// [worker] While the caller still waits for an answer on the channel.
  void reopen() { state_ = open; }
  /// [worker] False once the gate has closed. Otherwise there is a chunk, and `complete` or `leave` must follow.
  bool awaitChunk() {
    spinWhile(open, workersPatience);
    return !change(open, closed) && state_ != closed;
  }
  /// [worker] False if the caller has stopped waiting. Otherwise the gate is open again.
  bool complete() { return change(asked, open); }
  /// [worker] The chunk needs the main thread.
  void leave() { state_ = unattended; }

 private:
  enum State : int { closed, open, asked, unattended };
  static constexpr double callersPatience = 100e-6, workersPatience = 200e-6;

  bool change(State from, State to) { return state_.compare_exchange_strong(from, to); }

  // Reading the clock is the pause between two looks.
  void spinWhile(State state, double seconds) const {
    const double end = secondsNow() + seconds;
    while (state_.load(std::memory_order_relaxed) == state && secondsNow() < end) continue;
  }

  alignas(64) std::atomic<State> state_{closed};
};

}  // namespace trimpot
