#pragma once

#include <algorithm>
#include <atomic>
#include <thread>
#include <utility>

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
    spinWhile(asked, caller_);
    return change(asked, unattended) || state_ == unattended ? Passage::taken : Passage::completed;
  }
  /// [caller] No chunk is coming.
  void shut() { change(open, closed); }

  /// [worker] While the caller still waits for an answer on the channel.
  void reopen() { state_ = open; }
  /// [worker] False once the gate has closed. Otherwise there is a chunk, and `complete` or `leave` must follow.
  bool awaitChunk() {
    spinWhile(open, worker_);
    return !change(open, closed) && state_ != closed;
  }
  /// [worker] False if the caller has stopped waiting. Otherwise the gate is open again.
  bool complete() { return change(asked, open); }
  /// [worker] The chunk needs the main thread.
  void leave() { state_ = unattended; }

 private:
  enum State : int { closed, open, asked, unattended };
  struct alignas(64) Side {
    double patience, yieldsFrom = 0;
  };

  bool change(State from, State to) { return state_.compare_exchange_strong(from, to); }

  // It gives way, since the other side may be waiting for this very core. On a busy machine that loses a whole time
  // slice, and then it keeps the core for a hundred times as long.
  void spinWhile(State state, Side& side) const {
    constexpr double timeSlice = 500e-6, longestPause = 1;
    double now = secondsNow();
    for (const double end = now + side.patience; state_.load(std::memory_order_relaxed) == state && now < end;) {
      const bool yields = now >= side.yieldsFrom;
      if (yields) std::this_thread::yield();
      const double before = std::exchange(now, secondsNow());
      if (yields && now - before > timeSlice) side.yieldsFrom = now + std::min(100 * (now - before), longestPause);
    }
  }

  Side caller_{100e-6}, worker_{200e-6};
  alignas(64) std::atomic<State> state_{closed};
};

}  // namespace trimpot
