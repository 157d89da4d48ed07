#include "platform/spinner.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "platform/run_loop.h"
#include "platform/system.h"

namespace trimpot {

bool Spinner::until(const std::function<bool()>& isDone, double seconds) {
  constexpr int longestPause = 64;
  constexpr double lostTheCore = 200e-6;
  // On Windows, a look at the channel costs about as much as a wake-up.
  if (isWindows || waitsToSkip_-- > 0) return false;
  waitsToSkip_ = 0;
  for (const double end = secondsNow() + seconds; !isDone();) {
    const double before = secondsNow();
    std::this_thread::yield();
    if (const double now = secondsNow(); now > end || now - before > lostTheCore) {
      waitsToSkip_ = std::exchange(pause_, std::min(2 * pause_ + 1, longestPause));
      return false;
    }
  }
  pause_ /= 2;
  return true;
}

}  // namespace trimpot
