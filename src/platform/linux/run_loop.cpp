#include "platform/run_loop.h"

#include <poll.h>

#include <ctime>

namespace trimpot {

double secondsNow() {
  timespec now{};
  ::clock_gettime(CLOCK_MONOTONIC, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

void RunLoop::await(std::span<Watch> watches, int milliseconds) {
  std::vector<pollfd> polled;
  for (const Watch& watch : watches)
    polled.push_back(
        {watch.fd, static_cast<short>((watch.wanted.read ? POLLIN : 0) | (watch.wanted.write ? POLLOUT : 0)), 0});
  polled.push_back({waker_.descriptor(), POLLIN, 0});
  ::poll(polled.data(), polled.size(), milliseconds);
  if (polled.back().revents) waker_.clear();
  for (std::size_t i = 0; i < watches.size(); ++i) {
    const auto ready = polled[i].revents;
    watches[i].ready = {(ready & POLLIN) != 0, (ready & POLLOUT) != 0, (ready & (POLLERR | POLLHUP)) != 0};
    watches[i].isClosed = (ready & POLLNVAL) != 0;
  }
}

// Those of X11 come with a descriptor to watch.
bool RunLoop::hasWindows() { return false; }

}  // namespace trimpot
