#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "platform/waker.h"

namespace trimpot {

struct Pulse;

/// The main thread's timers and file descriptors, and on Windows its window messages.
class RunLoop {
  struct Source;

 public:
  /// A timer or a watch lasts as long as its registration, which may end inside its own callback.
  using Registration = std::shared_ptr<Source>;
  struct Readiness {
    bool read = false, write = false, error = false;
  };

  /// `pulse` shows when a plugin is handling a window message.
  explicit RunLoop(Pulse* pulse = nullptr);

  [[nodiscard]] Registration every(int milliseconds, std::function<void()> callback);
  [[nodiscard]] Registration watch(int fd, Readiness wanted, std::function<void(Readiness)> callback);

  /// [main] Serves what is due, after waiting at most this long for something to be.
  void runOnce(int milliseconds);
  /// [any thread] Ends the wait of `runOnce`. Never blocks.
  void wake();
  /// Whether any timer or watch is registered, or a window may get messages.
  bool hasSources();
  /// The descriptors that are watched for something to read.
  std::vector<int> watchedForReading();
  /// [main] Tells the watchdog that a long window message is no hang: a menu is open, or a window is being dragged.
  void showLife();
  /// [any thread] Whether the main thread is serving a timer or a watch.
  bool isInCallback() const { return callbacks_ > 0; }

 private:
  struct Watch {
    int fd = -1;
    Readiness wanted, ready;
    bool isClosed = false;
  };

  /// Until a watch is ready, or the loop is woken. Serves window messages too.
  void await(std::span<Watch> watches, int milliseconds);
  static bool hasWindows();
  Registration add(Source source);
  void call(Source& source, Readiness readiness);

  Pulse* pulse_;
  Waker waker_;
  std::atomic<int> callbacks_{0};
  std::mutex mutex_;  // Some plugins register from threads of their own.
  std::vector<std::weak_ptr<Source>> sources_;
};

/// Seconds on a clock that never goes back.
double secondsNow();

}  // namespace trimpot
