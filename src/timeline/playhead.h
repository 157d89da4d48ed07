#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "base/units.h"

namespace trimpot {

/// From `at` on the run's clock, the transport stands at `from` in the song or rolls from there.
struct Pass {
  Frames at = 0, from = 0;
  bool rolls = true;
  Frames loopStart = 0, loopEnd = 0;  ///< The same where there is no loop.
};

/// Where in the song each moment of a run is. One thread adds passes ahead of time, and any may ask. It starts rolling
/// from 0.
class Playhead {
 public:
  static constexpr Frames never = INT64_MAX;

  /// The time until the next jump.
  struct Stretch {
    Frames start = 0, end = never;
    Frames from = 0;
    bool rolls = true;

    Frames positionAt(Frames time) const { return rolls ? from + time - start : from; }
  };

  /// Takes passes in order of time. Of those that are added later, it keeps the last `room`.
  explicit Playhead(std::span<const Pass> passes = {}, std::size_t room = 0);

  void add(const Pass& pass);
  Stretch at(Frames time) const;
  Frames positionAt(Frames time) const { return at(time).positionAt(time); }
  const Pass& last() const { return pass(count_.load(std::memory_order_acquire) - 1); }
  bool hasMoved() const { return count_.load(std::memory_order_acquire) > 1; }
  /// Those that were added, oldest first, as far as it keeps them.
  std::vector<Pass> passes() const;
  /// When it first stops or jumps; `before` if that is no earlier.
  Frames firstJump(Frames before) const;

  /// Calls `visit` with each stretch from `from` to `to`, cut to those.
  template <class Visit>
  void forEach(Frames from, Frames to, Visit visit) const {
    while (from < to) {
      const Stretch whole = at(from);
      visit(Stretch{from, std::min(whole.end, to), whole.positionAt(from), whole.rolls});
      from = whole.end;
    }
  }

 private:
  const Pass& pass(std::size_t index) const { return passes_[index % passes_.size()]; }

  std::vector<Pass> passes_;  // A ring, of which readers keep to the newer half.
  std::atomic<std::size_t> count_{1};
};

}  // namespace trimpot
