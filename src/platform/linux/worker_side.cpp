#include "platform/worker_side.h"

#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <sstream>
#include <thread>
#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/lsan_interface.h>
#include <unistd.h>
#endif

#include "platform/display.h"
#include "platform/threads.h"

namespace trimpot {
namespace {

// A signal handler has no other way to reach anything.
Vitals* crashVitals = nullptr;

void noteCrash(int signal) {
  int none = 0;
  if (crashVitals->crashedThread.compare_exchange_strong(none, threadNumber()))
    crashVitals->lackedMemory = errno == ENOMEM;
  std::raise(signal);
}

void noteCrashesIn(Vitals& vitals) {
  crashVitals = &vitals;
  struct sigaction action{};
  action.sa_handler = noteCrash;
  action.sa_flags = SA_RESETHAND | SA_NODEFER;
  for (const int signal : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP}) ::sigaction(signal, &action, nullptr);
}

// Each job frees what the next one allocates again, and getting it back from the kernel costs a fault a page.
void keepFreedMemory() {
#if defined(__GLIBC__)
  constexpr int megabyte = 1 << 20;
  ::mallopt(M_MMAP_THRESHOLD, 8 * megabyte);
  ::mallopt(M_TRIM_THRESHOLD, 32 * megabyte);
#endif
}

[[noreturn]] void refuseToStart() {
  std::fputs("trimpot: a worker is started by the library, not by hand\n", stderr);
  ::_exit(2);
}

// A plugin on Qt, such as synthv1, aborts if it reaches no display and has nothing to fall back on.
void keepFromDefaultDisplay() {
  const char* display = std::getenv("DISPLAY");
  const bool hasDisplay = display && *display && display != noDisplay;
  if (!hasDisplay) ::setenv("DISPLAY", std::string(noDisplay).c_str(), 1);
  if (!std::getenv("WAYLAND_DISPLAY")) ::setenv("QT_QPA_PLATFORM", hasDisplay ? "xcb;offscreen" : "offscreen", 0);
}

}  // namespace

WorkerSide::WorkerSide(Descriptor socket, Descriptor vitals, Descriptor audio)
    : channel_(std::move(socket)),
      vitalsMemory_(std::move(vitals)),
      audio_(std::move(audio)),
      vitals_(vitalsMemory_.view<Vitals>(0, 1).front()),
      input_(Descriptor::copyOf(STDIN_FILENO)),
      output_(Descriptor::copyOf(STDOUT_FILENO)) {
  keepFromDefaultDisplay();
  endWithParent();
  const Descriptor nothing(::open("/dev/null", O_RDONLY | O_CLOEXEC));
  ::dup2(nothing.get(), STDIN_FILENO);
  ::dup2(STDERR_FILENO, STDOUT_FILENO);
  std::setvbuf(stdout, nullptr, _IONBF, 0);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_DFL);
  for (const int signal : {SIGPIPE, SIGXFSZ, SIGTTOU}) std::signal(signal, SIG_IGN);
  vitals_.main().thread = threadNumber();
  noteCrashesIn(vitals_);
}

// The socket alone is not enough, since other children of the parent may have inherited its end.
void WorkerSide::endWithParent() {
  const int socket = channel_.descriptor();
  ucred parent{};
  socklen_t size = sizeof parent;
  if (::getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &parent, &size) != 0) refuseToStart();
  std::promise<void> started;
  const auto isStarted = started.get_future();
  std::thread([this, socket, parent, started = std::move(started)]() mutable {
    started.set_value();
    pollfd watched{socket, POLLRDHUP, 0};
    while (::getppid() == parent.pid && ::poll(&watched, 1, 200) <= 0) continue;
    isOrphaned_ = true;
    std::this_thread::sleep_for(std::chrono::duration<double>(grace_));
    ::kill(-::getpid(), SIGKILL);
  }).detach();
  isStarted.wait();  // A thread may hold locks as it starts, which a fork would leave held.
}

void WorkerSide::runSpawned(const Main& main) {
  int socket = -1, vitals = -1, audio = -1;
  const char* numbers = std::getenv(descriptorsVariable);
  if (!(std::istringstream(numbers ? numbers : "") >> socket >> vitals >> audio)) refuseToStart();
  ::unsetenv(descriptorsVariable);
  for (const int fd : {socket, vitals, audio}) ::fcntl(fd, F_SETFD, FD_CLOEXEC);
  keepFreedMemory();
  WorkerSide side(Descriptor{socket}, Descriptor{vitals}, Descriptor{audio});
  main(side);
  if (side.isOrphaned_) ::kill(-::getpid(), SIGKILL);  // With whatever its plugins have started.
#if defined(__SANITIZE_ADDRESS__)
  __lsan_do_leak_check();
#endif
  ::_exit(0);  // Plugins' static destructors are a common place to crash, and have nothing left to do.
}

}  // namespace trimpot
