#include "platform/child_program.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "base/fail.h"

namespace trimpot {

std::string findProgram(const std::string& name) {
  const char* chosen = std::getenv("PATH");
  for (std::string_view folders = chosen ? chosen : "/usr/local/bin:/usr/bin:/bin"; !folders.empty();) {
    const auto folder = folders.substr(0, folders.find(':'));
    folders.remove_prefix(std::min(folder.size() + 1, folders.size()));
    auto path = fmt::format("{}/{}", folder, name);
    struct stat status{};
    if (folder.starts_with('/') && ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
        ::access(path.c_str(), X_OK) == 0) {
      return path;
    }
  }
  return {};
}

PipeEnds openPipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) fail<Code::system>("cannot make a pipe: {}", std::strerror(errno));
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

ChildProgram::ChildProgram(const std::string& path, const std::vector<std::string>& arguments, Streams streams) {
  auto words = arguments;
  words.insert(words.begin(), path);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });

  const std::array passed{streams.input, streams.output, streams.errors};
  std::array<Descriptor, passed.size()> clear;  // Copies that no target number can overwrite.
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (std::size_t i = 0; i < passed.size(); ++i) {
    clear[i] = Descriptor(::fcntl(passed[i], F_DUPFD_CLOEXEC, static_cast<int>(passed.size())));
    ::posix_spawn_file_actions_adddup2(&actions, clear[i].get(), static_cast<int>(i));
  }
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  const int error = ::posix_spawn(&process_, path.c_str(), &actions, &attributes, pointers.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) fail<Code::system>("{}: cannot be started: {}", path, std::strerror(error));
}

ChildProgram::~ChildProgram() {
  if (!succeeded_) ::kill(process_, SIGKILL);
  wait();
}

bool ChildProgram::wait() {
  if (!succeeded_) {
    int status = 0;  // It stays so in a program that ignores SIGCHLD, which is never told.
    while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) continue;
    succeeded_ = status == 0;
  }
  return *succeeded_;
}

}  // namespace trimpot
