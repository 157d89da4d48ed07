#pragma once

#include "platform/worker_side.h"

namespace trimpot {

/// What plugins say while they load is held back, so that each take which is spared the loading still hears it.
class HeldWarnings {
 public:
  explicit HeldWarnings(WorkerSide& side) : side_(side) {}

  /// [any thread but an audio thread]
  void add(const Diagnostic& warning) {
    const std::scoped_lock lock(mutex_);
    holds_ ? held_.push_back(warning) : side_.warn(warning);
  }
  void hold() {
    const std::scoped_lock lock(mutex_);
    holds_ = true;
  }
  void release() {
    const std::scoped_lock lock(mutex_);
    holds_ = false;
    for (const Diagnostic& warning : std::exchange(held_, {})) side_.warn(warning);
  }

 private:
  WorkerSide& side_;
  std::mutex mutex_;
  bool holds_ = false;
  std::vector<Diagnostic> held_;
};

}  // namespace trimpot
