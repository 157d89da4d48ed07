#pragma once

#include <map>
#include <set>
#include <span>

#include "platform/run_loop.h"
#include "platform/thread_states.h"
#include "platform/vitals.h"

namespace trimpot {

/// The threads of this process that are not the host's. Make it before any plugin is loaded. [main]
class PluginThreads {
 public:
  PluginThreads(const Vitals& vitals, RunLoop& loop) : vitals_(vitals), loop_(loop) {}

  /// In a new copy of the process, whose only thread has another number.
  void startAnew() { first_ = threadNumbers(); }

  /// Where they are not, none seems to exist.
  bool areVisible() const { return !first_.empty(); }
  bool exist() const;
  std::vector<int> list() const;
  /// The processor time that they have used, with those that have ended. 0 unless they are visible.
  double secondsUsed() const;

  /// Serves the run loop until none is working. A sleep counts as work until its thread is known to poll. False if that
  /// takes longer than `seconds`; those that kept working are not waited for again.
  bool finish(double seconds);
  /// The same, but a thread that is not one of `older` and goes to sleep is taken to poll.
  bool finishStarting(double seconds, std::span<const int> older);
  /// The same, but each that polls must have had its turn, and so must timers. Where threads are not visible, it waits
  /// until the process uses next to no processor time.
  bool finishPolling(double seconds);

 private:
  struct Sleeper {
    double since = 0;
    std::int64_t timeUsed = 0;
    int wakings = 0;
  };
  std::vector<int> own() const;
  bool isWorking(int thread);

  const Vitals& vitals_;
  RunLoop& loop_;
  std::vector<int> first_ = threadNumbers();
  std::map<int, Sleeper> sleepers_;
  std::set<int> pollers_, restless_;
};

}  // namespace trimpot
