#pragma once

#include <cstdint>
#include <vector>

#include "platform/filesystem.h"

namespace trimpot {

/// A thread of this process that may serve JUCE's message queue. That one sleeps for a millisecond whenever it finds
/// the queue empty, and is known by this: its name is too long for Linux, so it keeps that of the thread that made it.
class MessageThread {
 public:
  /// [main] Those whose names allow it.
  static std::vector<MessageThread> candidates();
  explicit MessageThread(int id);

  /// Whether it has been seen to sleep as JUCE's does.
  bool isKnown() const { return isKnown_; }
  /// Whether it may be in a callback. One that is not known counts only while it runs, and only if `isSuspect`.
  bool isBusy(bool isSuspect);

 private:
  bool hasJustBlocked(std::int64_t clock);

  int id_;
  Descriptor call_;
  bool isKnown_ = false;
  std::int64_t restsAt_ = -1, blockedAt_ = -1;  // On the thread's own clock.
  double blockedSince_ = 0;
};

}  // namespace trimpot
