#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "base/fail.h"

namespace trimpot::live {

/// Saves a recording four times a second from a thread of its own, so that neither a slow disk delays a move nor a hung
/// plugin the file.
class SavingThread {
 public:
  /// `save` throws `InputError`, and is told whether its last call did. `warn` is called from the thread.
  SavingThread(std::function<void(bool hasFailed)> save, Warn warn);
  SavingThread(const SavingThread&) = delete;
  SavingThread& operator=(const SavingThread&) = delete;
  ~SavingThread();

 private:
  void keepSaving(const std::function<void(bool)>& save, const Warn& warn);

  std::mutex mutex_;
  std::condition_variable ending_;
  bool isEnding_ = false;
  std::thread thread_;
};

}  // namespace trimpot::live
