#include "platform/worker.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <vector>

#include "platform/watchdog.h"

namespace trimpot {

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
    // The child keeps what is copied again. Before glibc 2.29, a copy onto itself does not count.
    ::posix_spawn_file_actions_adddup2(&actions, own, copy);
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

std::string describeEnd(int status) {
  if (!WIFSIGNALED(status)) return fmt::format("ended the process (exit status {})", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  return signal == SIGKILL || signal == SIGTERM ? "was killed (by someone, or for lack of memory)"
                                                : fmt::format("crashed ({})", ::strsignal(signal));
}

}  // namespace trimpot
