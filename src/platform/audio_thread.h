#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

#include "platform/run_loop.h"
#include "platform/vitals.h"

namespace trimpot {

/// A thread that does one task at a time for the main thread, set up as a DAW sets up its audio threads.
class AudioThread {
 public:
  AudioThread(RunLoop& loop, Pulse& pulse);
  ~AudioThread();

  Pulse& pulse() { return pulse_; }

  /// [main] Starts `task`; the run loop is woken when it ends.
  void start(std::function<void()> task);
  /// [main] Whether no task is running. Throws what the last one threw, once.
  bool finished();
  /// [main] Does `task` and serves the run loop until it ends.
  void run(std::function<void()> task);
  /// [main] Waits for the running task, and drops what it threw.
  void abandon();

  /// Makes the calling thread an audio thread: denormals are flushed, and a crash on it is told by its pulse.
  static void adopt(Pulse& pulse);

 private:
  enum Phase : int { idle, working, ending };
  void serve();

  RunLoop& loop_;
  Pulse& pulse_;
  std::function<void()> task_;
  std::exception_ptr thrown_;
  std::atomic<int> phase_{idle};
  std::thread thread_;
};

}  // namespace trimpot
