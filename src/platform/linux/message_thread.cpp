#include "platform/linux/message_thread.h"

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <ctime>
#include <string>
#include <string_view>
#include <utility>

#include "platform/linux/proc_numbers.h"
#include "platform/run_loop.h"

namespace trimpot {
namespace {

using ThreadText = std::array<char, 32>;

Descriptor openThreadFile(int id, const char* name) {
  return Descriptor(::open(("/proc/self/task/" + std::to_string(id) + '/' + name).c_str(), O_RDONLY | O_CLOEXEC));
}

std::string_view readThreadFile(const Descriptor& file, ThreadText& text) {
  const auto count = ::pread(file.get(), text.data(), text.size(), 0);
  return {text.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
}

bool isSleepCall(std::string_view call) {
  const int number = leadingNumber(call);
  return number == SYS_clock_nanosleep || number == SYS_nanosleep;
}

}  // namespace

std::vector<MessageThread> MessageThread::candidates() {
  const int self = ::gettid();
  ThreadText ours, its;
  const auto inherited = readThreadFile(openThreadFile(self, "comm"), ours);
  std::vector<MessageThread> threads;
  for (const int id : numbersIn("/proc/self/task")) {
    if (id == self) continue;
    const auto name = readThreadFile(openThreadFile(id, "comm"), its);
    if (name == inherited || name.starts_with("JUCE Plugin Mes") ||
        (name.starts_with("JUCE v") && name.find(": P") != name.npos))
      threads.emplace_back(id);
  }
  return threads;
}

MessageThread::MessageThread(int id) : id_(id), call_(openThreadFile(id, "syscall")) {}

// Its clock is far quicker to read than its state, and stands still for as long as it rests.
bool MessageThread::isBusy(bool isSuspect) {
  constexpr unsigned timeOfOneThread = 6;
  timespec used{};
  if (::clock_gettime(static_cast<clockid_t>(~static_cast<unsigned>(id_) << 3 | timeOfOneThread), &used) != 0)
    return false;
  const std::int64_t clock = used.tv_sec * 1'000'000'000LL + used.tv_nsec;
  if (clock == restsAt_) return false;
  ThreadText text;
  const auto call = readThreadFile(call_, text);
  if (call.starts_with("running")) return isKnown_ || isSuspect;
  const bool sleeps = isSleepCall(call);
  if (!sleeps && isKnown_ && hasJustBlocked(clock)) return true;
  isKnown_ = sleeps;
  restsAt_ = clock;
  return false;
}

// A callback may wait for a lock or a disk. What waits for longer is some other thread, which only happened to sleep.
bool MessageThread::hasJustBlocked(std::int64_t clock) {
  constexpr double longest = 0.5;
  if (std::exchange(blockedAt_, clock) != clock) blockedSince_ = secondsNow();
  return secondsNow() - blockedSince_ < longest;
}

}  // namespace trimpot
