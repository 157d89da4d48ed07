#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "platform/descriptor.h"

namespace trimpot {

/// The main thread's timers and file descriptors.
class RunLoop {
  struct Source;

 public:
  /// A timer or a watch lasts as long as its registration, which may end inside its own callback.
  using Registration = std::shared_ptr<Source>;
  struct Readiness {
    bool read = false, write = false, error = false;
  };

  RunLoop();

  [[nodiscard]] Registration every(int milliseconds, std::function<void()> callback);
  [[nodiscard]] Registration watch(int fd, Readiness wanted, std::function<void(Readiness)> callback);

  /// [main] Serves what is due, after waiting at most this long for something to be.
  void runOnce(int milliseconds);
  /// [any thread] Ends the wait of `runOnce`. Never blocks.
  void wake();
  /// Whether any timer or watch is registered.
  bool hasSources();
  /// The descriptors that are watched for something to read.
  std::vector<int> watchedForReading();
  /// [any thread] Whether the main thread is serving a timer or a watch.
  bool isInCallback() const { return callbacks_ > 0; }

 private:
  Registration add(Source source);
  void call(Source& source, Readiness readiness);

  Descriptor waker_;
  std::atomic<int> callbacks_{0};
  std::mutex mutex_;  // Some plugins register from threads of their own.
  std::vector<std::weak_ptr<Source>> sources_;
};

/// Seconds on a clock that never goes back.
double secondsNow();

}  // namespace trimpot
