#include "platform/spinner.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "platform/run_loop.h"

namespace trimpot {

// The other side may be waiting for this very core, so it yields. On a busy machine that loses a whole time slice. It
// then keeps the core for a while, and so spins only for a moment.
bool Spinner::until(const std::function<bool()>& isDone, double seconds) {
  constexpr int longestPause = 64;
  constexpr double timeSlice = 500e-6, moment = 100e-6, keepsPerLoss = 20, longestKeep = 1;
  if (isDone()) return true;
  if (seconds <= 0 || waitsToSkip_-- > 0) return false;
  waitsToSkip_ = 0;
  double now = secondsNow();
  const bool yields = now >= yieldsFrom_;
  for (double end = now + (yields ? seconds : std::min(seconds, moment)); now < end;) {
    const double before = now;
    if (yields) std::this_thread::yield();
    now = secondsNow();
    if (yields && now - before > timeSlice) {
      yieldsFrom_ = now + std::min(keepsPerLoss * (now - before), longestKeep);
      end = now;
    }
    if (isDone()) {
      pause_ /= 2;
      return true;
    }
  }
  waitsToSkip_ = std::exchange(pause_, std::min(2 * pause_ + 1, longestPause));
  return false;
}

}  // namespace trimpot
