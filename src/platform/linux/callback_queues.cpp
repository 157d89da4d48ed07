#include "platform/callback_queues.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <ctime>
#include <string>
#include <string_view>

#include "platform/filesystem.h"

namespace trimpot {
namespace {

int leadingNumber(std::string_view text) {
  int number = -1;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

std::vector<int> numbersIn(const char* folder) {
  std::vector<int> numbers;
  // Each activation comes here, and a directory_iterator takes ten times the instructions.
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder), ::closedir);
  while (const dirent* entry = listing ? ::readdir(listing.get()) : nullptr) {
    if (const int number = leadingNumber(entry->d_name); number >= 0) numbers.push_back(number);
  }
  return numbers;
}

bool isOwnSocketPair(int fd) {
  ucred peer{};
  socklen_t size = sizeof peer;
  return ::getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.pid == ::getpid();
}

}  // namespace

/// A thread that may be JUCE's, which sleeps for a millisecond whenever it finds its queue empty.
class MessageThread {
 public:
  explicit MessageThread(int id) : id_(id), call_(openFile("syscall")) {}

  bool isOfJuce() const {
    Buffer buffer;
    const auto name = readFile(openFile("comm"), buffer);
    return name.starts_with("JUCE Plugin Mes") || (name.starts_with("JUCE v") && name.find(": P") != name.npos);
  }

  // Its clock is far quicker to read than its state, and stands still for as long as it sleeps.
  bool isAsleep() {
    constexpr unsigned timeOfOneThread = 6;
    timespec used{};
    if (::clock_gettime(static_cast<clockid_t>(~static_cast<unsigned>(id_) << 3 | timeOfOneThread), &used) != 0)
      return true;
    const std::int64_t nanoseconds = used.tv_sec * 1'000'000'000LL + used.tv_nsec;
    if (nanoseconds == asleepAt_) return true;
    Buffer buffer;
    const auto call = readFile(call_, buffer);
    const int number = leadingNumber(call);
    if (!call.empty() && number != SYS_clock_nanosleep && number != SYS_nanosleep) return false;
    asleepAt_ = nanoseconds;
    return true;
  }

 private:
  using Buffer = std::array<char, 32>;

  Descriptor openFile(const char* name) const {
    return Descriptor(::open(("/proc/self/task/" + std::to_string(id_) + '/' + name).c_str(), O_RDONLY | O_CLOEXEC));
  }
  static std::string_view readFile(const Descriptor& file, Buffer& buffer) {
    const auto count = ::pread(file.get(), buffer.data(), buffer.size(), 0);
    return {buffer.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
  }

  int id_;
  Descriptor call_;
  std::int64_t asleepAt_ = -1;
};

struct CallbackQueues::Inside {
  RunLoop& loop;
  std::vector<pollfd> descriptors;
  std::vector<MessageThread> threads;
  bool hasMessageQueue = false;
};

CallbackQueues::CallbackQueues(RunLoop& loop, bool looksForMessageQueue)
    : inside_(std::make_unique<Inside>(Inside{.loop = loop})) {
  auto descriptors = loop.watchedForReading();
  for (const int fd : looksForMessageQueue ? numbersIn("/proc/self/fd") : std::vector<int>()) {
    if (!isOwnSocketPair(fd)) continue;
    inside_->hasMessageQueue = true;
    descriptors.push_back(fd);
  }
  for (const int fd : descriptors) inside_->descriptors.push_back({fd, POLLIN, 0});
  if (!inside_->hasMessageQueue) return;
  for (const int id : numbersIn("/proc/self/task")) {
    if (MessageThread thread(id); thread.isOfJuce()) inside_->threads.push_back(std::move(thread));
  }
}

CallbackQueues::~CallbackQueues() = default;

bool CallbackQueues::hasMessageQueue() const { return inside_->hasMessageQueue; }

void CallbackQueues::noteEvents() {}

// The descriptors come first: a callback that has left its queue by then is either still running or done.
bool CallbackQueues::isBusy() {
  auto& [loop, descriptors, threads, hasQueue] = *inside_;
  if (descriptors.empty()) return false;
  const auto isReadable = [](const pollfd& polled) { return polled.revents == POLLIN; };
  if (::poll(descriptors.data(), descriptors.size(), 0) > 0 && std::ranges::any_of(descriptors, isReadable))
    return true;
  return loop.isInCallback() || !std::ranges::all_of(threads, &MessageThread::isAsleep);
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
