#include "platform/plugin_threads.h"

#include <utility>

namespace trimpot {

std::vector<int> PluginThreads::own() const {
  auto threads = first_;
  for (const Pulse& pulse : std::span(vitals_.pulses).subspan(1)) {
    if (pulse.thread != 0) threads.push_back(pulse.thread);
  }
  return threads;
}

bool PluginThreads::exist() const { return threadCount() > std::ssize(own()); }

std::vector<int> PluginThreads::list() const {
  if (!exist()) return {};
  auto threads = threadNumbers();
  for (const int thread : own()) std::erase(threads, thread);
  return threads;
}

double PluginThreads::secondsUsed() const {
  if (!areVisible()) return 0;
  std::int64_t used = timeUsedByProcess();
  for (const int thread : own()) used -= std::max<std::int64_t>(timeUsedByThread(thread), 0);
  return static_cast<double>(used) / 1e9;
}

// A thread that sleeps may be in the middle of its work. One that keeps going back to sleep is looking for some.
bool PluginThreads::isWorking(int thread) {
  constexpr int wakingsOfAPoller = 2;
  constexpr double longestSleep = 2;
  if (restless_.contains(thread)) return false;
  const ThreadState state = stateOfThread(thread);
  if (state == ThreadState::waiting) sleepers_.erase(thread);
  if (state != ThreadState::sleeping || pollers_.contains(thread)) return state == ThreadState::working;
  const std::int64_t used = timeUsedByThread(thread);
  Sleeper& sleeper = sleepers_.try_emplace(thread, Sleeper{secondsNow(), used}).first->second;
  if (std::exchange(sleeper.timeUsed, used) != used) ++sleeper.wakings;
  if (sleeper.wakings < wakingsOfAPoller && secondsNow() - sleeper.since < longestSleep) return true;
  pollers_.insert(thread);
  return false;
}

bool PluginThreads::finish(double seconds) {
  const double end = secondsNow() + seconds;
  sleepers_.clear();
  // One thread may hand work to another that has been looked at already, so several must be found at rest twice.
  for (std::size_t looksAtRest = 0;;) {
    auto working = list();
    const std::size_t looksNeeded = std::min<std::size_t>(working.size(), 2);
    std::erase_if(working, [this](int thread) { return !isWorking(thread); });
    looksAtRest = working.empty() ? looksAtRest + 1 : 0;
    if (working.empty() && looksAtRest >= looksNeeded) return true;
    if (working.empty()) continue;
    if (secondsNow() > end) {
      restless_.insert(working.begin(), working.end());
      return false;
    }
    loop_.runOnce(1);
  }
}

bool PluginThreads::finishStarting(double seconds, std::span<const int> older) {
  auto started = list();
  if (started.empty()) return true;
  // The system uses numbers again.
  for (auto* known : {&pollers_, &restless_})
    std::erase_if(*known, [&](int thread) { return std::ranges::count(started, thread) == 0; });
  for (const int thread : older) std::erase(started, thread);
  if (started.empty()) return true;
  pollers_.insert(started.begin(), started.end());
  const bool hasFinished = finish(seconds);
  for (const int thread : started) {
    if (stateOfThread(thread) == ThreadState::waiting) pollers_.erase(thread);
  }
  return hasFinished;
}

bool PluginThreads::finishPolling(double seconds) {
  constexpr double timerPeriod = 0.1, idleShare = 0.2;
  const double end = secondsNow() + seconds;
  for (bool isBusy = true; isBusy && secondsNow() < end;) {
    const std::int64_t before = timeUsedByProcess();
    for (const double until = secondsNow() + timerPeriod; secondsNow() < until;) loop_.runOnce(5);
    isBusy = !areVisible() && static_cast<double>(timeUsedByProcess() - before) / 1e9 > idleShare * timerPeriod;
  }
  pollers_.clear();
  return secondsNow() < end && finish(end - secondsNow());
}

}  // namespace trimpot
