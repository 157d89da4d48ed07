#include "platform/worker.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <new>
#include <vector>

#include "platform/watchdog.h"

namespace trimpot {

Worker::Worker() : vitals_(*new (vitalsMemory_.view<Vitals>(0, 1).data()) Vitals), parent_(::getpid()) {}

Worker::~Worker() { stop(); }

Descriptor Worker::connect() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    fail<Code::system>("cannot start a worker process: {}", std::strerror(errno));
  }
  channel_ = Channel(Descriptor(ends[0]));
  return Descriptor(ends[1]);
}

std::unique_ptr<Worker> Worker::spawn(const std::string& program, SharedMemory& audio, const char* role) {
  std::unique_ptr<Worker> worker(new Worker);
  const auto socket = worker->connect();
  // Ours take free numbers, so that a user's /dev/fd/3 is the same file in the worker.
  std::vector<Descriptor> passed;
  std::string numbers = std::string(WorkerSide::descriptorsVariable) + '=';
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (const int own : {socket.get(), worker->vitalsMemory_.descriptor(), audio.descriptor()}) {
    const int copy = passed.emplace_back(::fcntl(own, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)).get();
    ::posix_spawn_file_actions_adddup2(&actions, copy, copy);  // This lets the child keep it.
    numbers += std::to_string(copy) + ' ';
  }
  std::vector<char*> variables{numbers.data()};
  for (char** variable = environ; variable && *variable; ++variable) variables.push_back(*variable);
  variables.push_back(nullptr);
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);

  std::string name = program, command = role;
  std::array<char*, 3> arguments{name.data(), command.data(), nullptr};
  const int error =
      ::posix_spawn(&worker->process_, program.c_str(), &actions, &attributes, arguments.data(), variables.data());
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    fail<Code::system>(
        "{}: cannot be started as the worker process: {}. Install the trimpot command with the library, or "
        "name it in TRIMPOT_WORKER",
        program, std::strerror(error));
  }
  worker->running_ = true;
  return worker;
}

// Leaves the process to be reaped, so that its number stays ours until its group has been killed.
bool Worker::hasEnded() const {
  siginfo_t info{};
  return ::waitid(P_PID, process_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

bool Worker::isRunning() {
  if (running_ && hasEnded() && !vitals_.isClearingUp) stop();
  return running_;
}

int Worker::stop() {
  int status = 0;
  // A copy of this object in a forked program does not own the process.
  if (std::exchange(running_, false) && ::getpid() == parent_) {
    ::kill(-process_, SIGKILL);
    ::kill(process_, SIGKILL);
    while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) continue;
  }
  return status;
}

// Gives nothing once the process has ended.
std::optional<Channel::Message> Worker::await(const Supervision& supervision) {
  Watchdog watchdog(vitals_, supervision.timeout);
  try {
    for (;;) {
      pollfd socket{channel_.descriptor(), POLLIN, 0};
      const bool hasMessage = ::poll(&socket, 1, 50) > 0;
      if (supervision.tick) supervision.tick(vitals_);
      if (hasMessage) {
        auto message = channel_.receive();
        if (!message) return {};
        if (message->kind == Channel::Kind::warning) {
          if (supervision.warn) supervision.warn(unpackDiagnostic(message->bytes));
        } else if (message->kind == Channel::Kind::task) {
          if (supervision.task) supervision.task(message->bytes.substr(1), message->bytes.front());
        } else if (message->kind == Channel::Kind::post) {
          if (supervision.posted) supervision.posted(message->bytes);
        } else {
          return message;
        }
      } else if (hasEnded() && ::poll(&socket, 1, 0) <= 0) {
        return {};  // A process that a plugin started still holds the socket.
      }
      if (const Pulse* stuck = watchdog.findStuck()) {
        stop();
        raise({Code::hung, watchdog.describeHang(*stuck)});
      }
    }
  } catch (...) {
    stop();
    throw;
  }
}

std::string Worker::call(std::string_view request, const Supervision& supervision) {
  channel_.send(Channel::Kind::request, request);
  auto answer = await(supervision);
  if (!answer) raise({Code::crashed, describeDeath(vitals_, stop())});
  if (answer->kind != Channel::Kind::reply) raise(unpackDiagnostic(answer->bytes));
  return std::move(answer->bytes);
}

void Worker::close(const Supervision& supervision) {
  if (!isRunning()) return;
  channel_.send(Channel::Kind::quit, {});
  try {
    await(supervision);
    if (const int status = stop(); status != 0) raise({Code::crashed, describeDeath(vitals_, status)});
  } catch (const PluginError& error) {
    if (supervision.warn) supervision.warn(diagnosticOf(error));
  }
}

}  // namespace trimpot
