#include "platform/callback_queues.h"

#include <dirent.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <ctime>
#include <functional>
#include <string_view>

#include "platform/linux/message_thread.h"

namespace trimpot {
namespace {

std::vector<int> numbersIn(const char* folder) {
  std::vector<int> numbers;
  // Each activation comes here, and a directory_iterator takes ten times the instructions.
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder), ::closedir);
  while (const dirent* entry = listing ? ::readdir(listing.get()) : nullptr) {
    const std::string_view name = entry->d_name;
    if (int number = 0; std::from_chars(name.begin(), name.end(), number).ec == std::errc()) numbers.push_back(number);
  }
  return numbers;
}

bool isOwnSocketPair(int fd) {
  ucred peer{};
  socklen_t size = sizeof peer;
  return ::getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.pid == ::getpid();
}

}  // namespace

struct CallbackQueues::Inside {
  bool isAnyThreadBusy() {
    const bool isOneMissing =
        std::ranges::count_if(threads, &MessageThread::isKnown) < queuesWithThreads && secondsNow() < searchEnd;
    return std::ranges::any_of(threads, [&](MessageThread& thread) { return thread.isBusy(isOneMissing); });
  }

  RunLoop& loop;
  std::vector<pollfd> descriptors;
  std::vector<MessageThread> threads;
  bool hasMessageQueue = false;
  std::ptrdiff_t queuesWithThreads = 0;
  double searchEnd = 0;
};

CallbackQueues::CallbackQueues(RunLoop& loop, bool looksForMessageQueue)
    : inside_(std::make_unique<Inside>(Inside{.loop = loop})) {
  const auto watched = loop.watchedForReading();
  auto ends = looksForMessageQueue ? numbersIn("/proc/self/fd") : std::vector<int>();
  std::erase_if(ends, std::not_fn(isOwnSocketPair));
  for (const int fd : watched) inside_->descriptors.push_back({fd, POLLIN, 0});
  for (const int fd : ends) inside_->descriptors.push_back({fd, POLLIN, 0});
  inside_->hasMessageQueue = !ends.empty();

  const auto isWatched = [&](int fd) { return std::ranges::find(watched, fd) != watched.end(); };
  inside_->queuesWithThreads = std::ssize(ends) / 2 - std::ranges::count_if(ends, isWatched);
  if (inside_->queuesWithThreads <= 0) return;
  constexpr double longestSearch = 0.25;
  inside_->searchEnd = secondsNow() + longestSearch;
  for (const int id : numbersIn("/proc/self/task")) {
    if (MessageThread::mayBeOne(id)) inside_->threads.emplace_back(id);
  }
}

CallbackQueues::~CallbackQueues() = default;

bool CallbackQueues::hasMessageQueue() const { return inside_->hasMessageQueue; }

void CallbackQueues::noteEvents() {}

// The descriptors come first: a callback that has left its queue by then is either still running or done.
bool CallbackQueues::isBusy() {
  auto& descriptors = inside_->descriptors;
  if (descriptors.empty()) return false;
  const auto isReadable = [](const pollfd& polled) { return polled.revents == POLLIN; };
  if (::poll(descriptors.data(), descriptors.size(), 0) > 0 && std::ranges::any_of(descriptors, isReadable))
    return true;
  return inside_->loop.isInCallback() || inside_->isAnyThreadBusy();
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
