#include "live/saving_thread.h"

#include "platform/run_loop.h"

namespace trimpot::live {

SavingThread::SavingThread(std::function<void(bool)> save, Warn warn)
    : thread_([this, save = std::move(save), warn = std::move(warn)] { keepSaving(save, warn); }) {}

SavingThread::~SavingThread() {
  {
    const std::scoped_lock lock(mutex_);
    isEnding_ = true;
  }
  ending_.notify_one();
  thread_.join();
}

void SavingThread::keepSaving(const std::function<void(bool)>& save, const Warn& warn) {
  constexpr double shortestRest = 0.25, longestRest = 5;
  bool hasFailed = false;
  std::chrono::duration<double> rest(shortestRest);
  for (std::unique_lock lock(mutex_); !ending_.wait_for(lock, rest, [&] { return isEnding_; });) {
    lock.unlock();
    const double began = secondsNow();
    try {
      save(hasFailed);
      hasFailed = false;
    } catch (const InputError& error) {
      if (!std::exchange(hasFailed, true))
        warn({Code::recordingIncomplete, fmt::format("{}. Recording goes on", error.what())});
    }
    // A recording that has grown long must not take a core from the plugins.
    rest = std::chrono::duration<double>(std::clamp(2 * (secondsNow() - began), shortestRest, longestRest));
    lock.lock();
  }
}

}  // namespace trimpot::live
