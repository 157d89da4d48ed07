#pragma once

#include <condition_variable>

#include "client/client.h"
#include "live/job.h"

namespace trimpot::live {

/// A live run, seen from its parent. Its worker is a program of its own, so that nothing else has to load JACK, the
/// sound card's libraries, X11 or the web server.
class Launch {
 public:
  /// `command` is the path of the `trimpot` program, beside which that one lies.
  explicit Launch(std::string command) : command_(std::move(command)) {}

  /// Returns once the run has ended and has saved its files. `started` is called as soon as it plays.
  Edited run(LiveJob job, Supervision supervision, const std::function<void(const Started&)>& started);
  /// [any thread] False if the run has not begun, and so has nothing to save.
  bool stop();
  /// [any thread but that of `run`] Nothing if the run has ended. Throws `InputError` for a command that is refused.
  std::optional<Reply> ask(const Command& command);

  /// For the project's arrays, before the run.
  SharedMemory& audio() { return audio_; }

 private:
  Edited play(const LiveJob& job, Supervision supervision, const std::function<void(const Started&)>& started);
  void setLive(Worker* worker);

  std::string command_;
  SharedMemory audio_;
  std::mutex asking_, mutex_;
  std::condition_variable replied_;
  Worker* live_ = nullptr;
  std::optional<Reply> reply_;
  bool isStopping_ = false;
};

/// What `trimpot devices` prints.
std::string listDevices(const std::string& command, bool asJson, const Supervision& supervision);
constexpr const char* devicesRole = "devices";

}  // namespace trimpot::live
