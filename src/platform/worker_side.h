#pragma once

#include <functional>
#include <mutex>
#include <string>

#include "platform/channel.h"
#include "platform/run_loop.h"
#include "platform/shared_memory.h"
#include "platform/stream_end.h"
#include "platform/vitals.h"

namespace trimpot {

/// The inside of a worker process. Making one takes over the process: it ends with its parent, and what is printed to
/// standard output goes to standard error.
class WorkerSide {
 public:
  /// What a worker does, from its start to its end.
  using Main = std::function<void(WorkerSide&)>;
  /// The environment variable in which a worker finds its socket, its vitals and its audio memory.
  static constexpr const char* descriptorsVariable = "TRIMPOT_WORKER_FILES";

  /// Thrown by an `answer` whose request a copy of this process has taken over.
  struct TakenOver {};

  /// Runs `main` in a process that `Worker::spawn` started.
  [[noreturn]] static void runSpawned(const Main& main);

  /// Answers requests until the parent asks to quit. What `answer` throws is thrown in the parent. `afterwards` runs
  /// once each answer has gone, and must not throw.
  void serve(
      const std::function<std::string(const std::string& request)>& answer,
      const std::function<void()>& afterwards = [] {});

  /// In place of an answer, just before this process ends. It is `theLast` unless an original waits to carry on.
  void askAgain(bool theLast) { send(Channel::Kind::again, theLast ? "end" : ""); }

  /// [any thread but an audio thread]
  void warn(const Diagnostic& warning) { send(Channel::Kind::warning, encode(warning)); }
  /// Tells of a plugin's own long task; a fraction of 1 ends it.
  void showTask(const std::string& name, double fraction);

  /// [main] Waits for the caller to put more of this turn's inputs in place, until `areEnough`.
  void awaitInputs(const std::function<bool()>& areEnough);
  /// [main or audio] The output of this turn is in place.
  void finishTurn() { vitals_.stream.toCaller.turn = turn_; }
  /// [audio] Then: takes the next turn, if that comes in a moment and brings no changes. If not, `awaitTurn` is due.
  bool takeTurn();
  /// [main] Gives what `Worker::nextTurn` was given, or nothing if the request has been withdrawn.
  std::optional<std::string> awaitTurn();

  /// During a long request: a message to the parent's `Supervision::posted`, and those from its `Worker::post`.
  void post(std::string_view bytes) { send(Channel::Kind::post, bytes); }
  [[nodiscard]] RunLoop::Registration onPost(RunLoop& loop, std::function<void(const std::string&)> take);

  /// Lets the process outlive its parent by this long, so that it can save what it has.
  void allowGrace(double seconds) { grace_ = seconds; }
  bool isOrphaned() const { return isOrphaned_; }

  Vitals& vitals() { return vitals_; }
  SharedMemory& audio() { return audio_; }
  /// The standard input and output that the process was started with.
  Descriptor standardInput() const;
  Descriptor standardOutput() const;

 private:
  WorkerSide(Descriptor socket, Descriptor vitals, Descriptor audio);
  void send(Channel::Kind kind, std::string_view bytes);

  double patience() const;
  bool hasNewTurn() const { return vitals_.stream.toWorker.turn != turn_; }
  void endWithParent();

  std::atomic<double> grace_{0};
  std::atomic<bool> isOrphaned_{false};
  Channel channel_;
  std::mutex sending_;
  SharedMemory vitalsMemory_, audio_;
  Vitals& vitals_;
  StreamEnd end_{channel_, vitals_.stream.toWorker, vitals_.stream.toCaller};
  std::uint32_t turn_ = 0;
  Descriptor input_, output_;
};

}  // namespace trimpot
