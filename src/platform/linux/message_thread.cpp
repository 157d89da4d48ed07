#include "platform/linux/message_thread.h"

#include <unistd.h>

#include <utility>

#include "model/quirks.h"
#include "platform/linux/thread_files.h"
#include "platform/run_loop.h"
#include "platform/thread_states.h"
#include "platform/threads.h"

namespace trimpot {

std::vector<MessageThread> MessageThread::candidates() {
  const int self = threadNumber();
  ThreadText ours, its;
  const auto inherited = readThreadFile(openThreadFile(self, "comm"), ours);
  std::vector<MessageThread> threads;
  for (const int id : threadNumbers()) {
    if (id == self) continue;
    const auto name = readThreadFile(openThreadFile(id, "comm"), its);
    if (name == inherited || hasQuirk(Quirk::servesMessageQueue, Clue::threadName, name)) threads.emplace_back(id);
  }
  return threads;
}

MessageThread::MessageThread(int id) : id_(id), call_(openThreadFile(id, "syscall")) {}

// Its clock is far quicker to read than its state, and stands still for as long as it rests.
bool MessageThread::isBusy(bool isSuspect) {
  const std::int64_t clock = timeUsedByThread(id_);
  if (clock < 0 || clock == restsAt_) return false;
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
