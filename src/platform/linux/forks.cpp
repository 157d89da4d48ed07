#include "platform/forks.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <fstream>
#include <map>
#include <string>
#include <utility>

#include "platform/linux/proc_numbers.h"

namespace trimpot {
namespace {

std::vector<int> openDescriptors() {
  auto all = numbersIn("/proc/self/fd");
  std::erase_if(all, [](int fd) { return ::fcntl(fd, F_GETFD) < 0; });  // The listing's own.
  return all;
}

bool hasSharedMappings() {
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    const auto rights = line.substr(line.find(' ') + 1, 4);
    if (rights[1] == 'w' && rights[3] == 's' && line.find("/memfd:trimpot ") == line.npos) return true;
  }
  return false;
}

bool hasTimers() { return std::ifstream("/proc/self/timers").peek() != EOF; }

bool hasChildren() {
  siginfo_t info{};
  return ::waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

bool isEndOfOwnPair(int fd) {
  ucred peer{};
  int type = 0;
  sockaddr_un own{}, other{};
  socklen_t peerSize = sizeof peer, typeSize = sizeof type, ownSize = sizeof own, otherSize = sizeof other;
  return ::getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &peerSize) == 0 && peer.pid == ::getpid() &&
         ::getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &typeSize) == 0 && type == SOCK_STREAM &&
         ::getsockname(fd, reinterpret_cast<sockaddr*>(&own), &ownSize) == 0 && ownSize == sizeof(sa_family_t) &&
         ::getpeername(fd, reinterpret_cast<sockaddr*>(&other), &otherSize) == 0 && otherSize == sizeof(sa_family_t);
}

// With the same numbers, flags and unread bytes. JUCE has such a pair for its messages.
void renewSocketPair(std::array<int, 2> old) {
  std::array<int, 2> made{};
  if (::socketpair(AF_UNIX, SOCK_STREAM, 0, made.data()) != 0) ::_exit(1);
  const std::array ends{Descriptor(made[0]), Descriptor(made[1])};
  for (std::size_t i = 0; i < 2; ++i) {
    int count = 0;
    ::ioctl(old[i], FIONREAD, &count);
    std::string unread(count, '\0');
    if (count > 0 && (::recv(old[i], unread.data(), count, MSG_PEEK | MSG_DONTWAIT) != count ||
                      ::send(made[1 - i], unread.data(), count, MSG_DONTWAIT) != count))
      ::_exit(1);
    ::fcntl(made[i], F_SETFL, ::fcntl(old[i], F_GETFL));
    ::dup3(made[i], old[i], (::fcntl(old[i], F_GETFD) & FD_CLOEXEC) ? O_CLOEXEC : 0);
  }
}

[[noreturn]] void endLike(int status) {
  if (WIFSIGNALED(status)) {
    ::prctl(PR_SET_DUMPABLE, 0);  // The copy's core is the one to read.
    std::signal(WTERMSIG(status), SIG_DFL);
    std::raise(WTERMSIG(status));
  }
  ::_exit(WEXITSTATUS(status));
}

}  // namespace

Forks::Forks() : firstDescriptors_(openDescriptors()) {}

bool Forks::wouldBeApart() {
  reap();
  socketPairs_.clear();
  std::map<ino_t, int> sockets;
  for (const int fd : openDescriptors()) {
    if (fd == toOriginal_.get() || std::ranges::count(firstDescriptors_, fd) > 0) continue;
    struct stat status{};
    if (!isEndOfOwnPair(fd) || ::fstat(fd, &status) != 0 || !sockets.emplace(status.st_ino, fd).second) return false;
  }
  // The system numbers the two ends one after the other.
  while (!sockets.empty()) {
    const auto first = sockets.extract(sockets.begin());
    const auto second = sockets.extract(first.key() + 1);
    if (!second) return false;
    socketPairs_.push_back({first.mapped(), second.mapped()});
  }
  return !firstDescriptors_.empty() && !hasSharedMappings() && !hasTimers() && !hasChildren();
}

std::optional<Forks::Return> Forks::fork() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) return Return{};
  const Descriptor fromCopy(ends[0]);
  Descriptor toOriginal(ends[1]);
  const int copy = ::fork();
  if (copy < 0) return Return{};
  if (copy == 0) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    toOriginal_ = std::move(toOriginal);
    lastCopy_ = 0;
    for (const auto& [first, second] : socketPairs_) renewSocketPair({first, second});
    return {};
  }
  toOriginal = {};
  reap();
  // The word comes before the copy's memory is freed, which nobody need wait for.
  for (int status = 0, options = WNOHANG;;) {
    constexpr int milliseconds = 200;  // A process that a plugin has started may hold the pipe open.
    pollfd watched{fromCopy.get(), POLLIN, 0};
    if (::poll(&watched, 1, milliseconds) > 0) {
      if (char word = 0; ::read(fromCopy.get(), &word, 1) == 1) {
        lastCopy_ = copy;
        return Return{true, word};
      }
      options = 0;
    }
    siginfo_t ended{};
    if (::waitid(P_PID, copy, &ended, WEXITED | WNOWAIT | options) == 0 && ended.si_pid == 0) continue;
    if (options != 0 && ::poll(&watched, 1, 0) > 0) continue;
    if (::waitpid(copy, &status, 0) == copy || errno != EINTR) endLike(status);
  }
}

void Forks::reap() {
  if (const int copy = std::exchange(lastCopy_, 0)) ::waitpid(copy, nullptr, 0);
}

void Forks::end(char word) {
  reap();
  ::_exit(isCopy() && ::write(toOriginal_.get(), &word, 1) != 1 ? 1 : 0);
}

}  // namespace trimpot
