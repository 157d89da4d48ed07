#pragma once

#include <memory>

#include "platform/run_loop.h"

namespace trimpot {

/// The ways by which the plugins of this process hand work to a message thread: descriptors that the run loop watches,
/// and JUCE's message queue, which before JUCE 8.0.2 a thread of its own serves. One thread may use it at a time.
class CallbackQueues {
 public:
  /// [main] Finds those that exist now.
  CallbackQueues(RunLoop& loop, bool looksForMessageQueue);
  ~CallbackQueues();

  /// Whether a plugin has a queue that any change of a value may put a callback on.
  bool hasMessageQueue() const;
  /// [audio] A block has brought events. Where a queue cannot be seen into, it counts as busy until `finish`.
  void noteEvents();
  /// [any thread] Whether a callback is waiting or running. Never blocks, and makes no system call if there is no
  /// queue.
  bool isBusy();
  /// [main] Serves the run loop until none is. False if that takes longer than `seconds`.
  bool finish(double seconds);

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot
