#pragma once

namespace trimpot {

/// How urgently the system runs a thread.
struct ThreadPriority {
  int policy = 0, level = 0;

  static ThreadPriority ofThisThread();
  /// False if the system does not allow it.
  bool giveToThisThread() const;
};

}  // namespace trimpot
