#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/fail.h"
#include "platform/worker_side.h"

namespace trimpot {

/// How a parent watches over a worker while it waits.
struct Supervision {
  double timeout = 60;  ///< How many seconds a plugin may stay in one call.
  Warn warn;
  std::function<void(const Vitals&)> tick;  ///< Called many times a second. What it throws kills the worker.
  std::function<void(const std::string& name, int percent)> task;
  std::function<void(const std::string& bytes)> posted;  ///< Takes what `WorkerSide::post` sends.
  /// A core is likely to be free, so that both sides may spin for a moment before they sleep.
  bool spins = false;
  /// If it is, the account of a crash or a hang that came before any audio says so.
  bool isRender = true;
};

/// Thrown from `Supervision::tick` to give up a request. It is no `Error`, so nothing on its way takes it for a
/// failure.
struct Stopped {};

/// Thrown by `Worker::awaitTurn` for a request that was not begun, and must be made again. The worker may have ended.
struct AskAgain {};

/// A process that runs plugins, seen from its parent. A crash or a hang there is a `PluginError` here.
class Worker {
 public:
  /// Runs `program role`, which calls `WorkerSide::runSpawned`. Safe in any program.
  static std::unique_ptr<Worker> spawn(const std::string& program, SharedMemory& audio, const char* role = "worker");
  /// Kills the process, and all that it started.
  ~Worker();

  /// Sends a request and waits for its answer.
  std::string call(std::string_view request, const Supervision& supervision);

  /// Begins the first turn of a request, with that many frames of its inputs in place. An earlier request that still
  /// waits for a turn is withdrawn.
  void begin(std::string_view request, const Supervision& supervision, std::size_t frames = SharedStream::complete);
  /// More of the inputs are in place.
  void offer(std::size_t frames);
  /// Gives the answer, or nothing if the turn is finished and the request waits for another. `meanwhile` is called at
  /// once, and then ever more seldom as the wait gets long.
  std::optional<std::string> awaitTurn(const Supervision& supervision, const std::function<void()>& meanwhile = {});
  /// Begins the next turn, whose inputs are all in place. Without `changes`, only their samples are new.
  void nextTurn(std::string_view changes);

  /// [any one thread at a time] Reaches `WorkerSide::onPost` while a call is under way, and waits for no answer.
  void post(std::string_view bytes) { end_.send(Channel::Kind::post, bytes); }
  /// Lets the worker unload its plugins and end. A failure now loses nothing, so it is only a warning.
  void close(const Supervision& supervision);

  /// False once it has crashed, been killed or closed. An end while it cleared up is left for `call` or `close` to
  /// tell.
  bool isRunning();
  const Vitals& vitals() const { return vitals_; }
  /// The one that serves requests.
  int process() const { return vitals_.copy != 0 ? vitals_.copy.load() : process_; }

 private:
  Worker();
  Descriptor connect();
  std::optional<Channel::Message> await(
      const Supervision& supervision, const StreamEnd::Condition& isFinished = [] { return false; });
  void withdraw(const Supervision& supervision);
  [[noreturn]] void raiseEnd(const Supervision& supervision);
  bool hasEnded() const;
  int stop();

  SharedMemory vitalsMemory_;
  Vitals& vitals_;
  Channel channel_;
  StreamEnd end_{channel_, vitals_.stream.toCaller, vitals_.stream.toWorker};
  std::uint32_t turn_ = 0;
  bool awaitsTurn_ = false;
  int parent_;
  int process_ = 0;
  Descriptor handle_, job_;  // On Windows: the process, and the group that holds all that it starts.
  bool running_ = false;
};

}  // namespace trimpot
