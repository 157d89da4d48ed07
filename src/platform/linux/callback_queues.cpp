#include "platform/callback_queues.h"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <functional>
#include <optional>

#include "platform/linux/message_thread.h"
#include "platform/linux/proc_numbers.h"

namespace trimpot {
namespace {

bool isOwnSocketPair(int fd) {
  ucred peer{};
  socklen_t size = sizeof peer;
  return ::getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.pid == ::getpid();
}

bool isAnyReadable(std::vector<pollfd>& descriptors) {
  const auto isReadable = [](const pollfd& polled) { return polled.revents == POLLIN; };
  return !descriptors.empty() && ::poll(descriptors.data(), descriptors.size(), 0) > 0 &&
         std::ranges::any_of(descriptors, isReadable);
}

}  // namespace

/// The message queues that threads of the plugins' own serve.
class ThreadedQueues {
 public:
  ThreadedQueues(const std::vector<int>& ends, std::ptrdiff_t count)
      : traffic_(::epoll_create1(EPOLL_CLOEXEC)), count_(count) {
    for (const int fd : ends) {
      ends_.push_back({fd, POLLIN, 0});
      // Being writable keeps a post in view after the thread has taken it.
      epoll_event edges{.events = EPOLLIN | EPOLLOUT | EPOLLET};
      seesTraffic_ = seesTraffic_ && ::epoll_ctl(traffic_.get(), EPOLL_CTL_ADD, fd, &edges) == 0;
    }
  }

  // The queues come before the threads: a callback that has left its queue by then is either still running or done.
  bool isBusy() {
    std::array<epoll_event, 8> events;
    const bool isQuiet = seesTraffic_ && ::epoll_wait(traffic_.get(), events.data(), events.size(), 0) == 0;
    const bool isOneMissing = std::ranges::count_if(threads_, &MessageThread::isKnown) < count_;
    if (isQuiet && !wasBusy_ && !isOneMissing) return false;
    const bool isSearching = isOneMissing && secondsNow() < searchEnd_;
    // JUCE 6.0 serves its queue only while it has a window, so a message may lie there for good.
    const bool isServed = (isSearching && !threads_.empty()) || std::ranges::any_of(threads_, &MessageThread::isKnown);
    return wasBusy_ = (isServed && isAnyReadable(ends_)) ||
                      std::ranges::any_of(threads_, [&](MessageThread& thread) { return thread.isBusy(isSearching); });
  }

 private:
  static constexpr double longestSearch = 0.25;

  std::vector<pollfd> ends_;
  std::vector<MessageThread> threads_ = MessageThread::candidates();
  Descriptor traffic_;
  std::ptrdiff_t count_;
  double searchEnd_ = secondsNow() + longestSearch;
  bool seesTraffic_ = true, wasBusy_ = true;
};

struct CallbackQueues::Inside {
  RunLoop& loop;
  std::vector<pollfd> watched;
  std::optional<ThreadedQueues> threaded;
  bool hasMessageQueue = false;
};

CallbackQueues::CallbackQueues(RunLoop& loop, bool looksForMessageQueue)
    : inside_(std::make_unique<Inside>(Inside{.loop = loop})) {
  const auto watched = loop.watchedForReading();
  for (const int fd : watched) inside_->watched.push_back({fd, POLLIN, 0});
  auto ends = looksForMessageQueue ? numbersIn("/proc/self/fd") : std::vector<int>();
  std::erase_if(ends, std::not_fn(isOwnSocketPair));
  inside_->hasMessageQueue = !ends.empty();
  const auto isWatched = [&](int fd) { return std::ranges::find(watched, fd) != watched.end(); };
  const auto unwatchedPairs = std::ssize(ends) / 2 - std::ranges::count_if(ends, isWatched);
  if (unwatchedPairs > 0) inside_->threaded.emplace(ends, unwatchedPairs);
}

CallbackQueues::~CallbackQueues() = default;

bool CallbackQueues::hasMessageQueue() const { return inside_->hasMessageQueue; }

void CallbackQueues::noteEvents() {}

bool CallbackQueues::isBusy() {
  auto& [loop, watched, threaded, hasQueue] = *inside_;
  if (!threaded && watched.empty()) return false;
  return (threaded && threaded->isBusy()) || isAnyReadable(watched) || loop.isInCallback();
}

bool CallbackQueues::finish(double seconds) {
  const double end = secondsNow() + seconds;
  while (isBusy()) {
    if (secondsNow() > end) return false;
    inside_->loop.runOnce(0);
    constexpr timespec pause{0, 50'000};
    if (isBusy()) ::nanosleep(&pause, nullptr);
  }
  return true;
}

}  // namespace trimpot
