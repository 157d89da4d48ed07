#include "platform/process.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>

#include "base/fail.h"
#include "platform/threads.h"

namespace trimpot {
namespace {

constexpr std::array interruptSignals{SIGINT, SIGTERM, SIGHUP};

}  // namespace

int usableCores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

bool isFirstThread() { return threadNumber() == ::getpid(); }

void allowManyOpenFiles() {
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &files);
}

int processNumber() { return ::getpid(); }

std::vector<std::string> programArguments(int count, char** arguments) {
  return {arguments + std::min(count, 1), arguments + count};
}

std::string environmentVariable(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value ? value : "";
}

Descriptor standardStream(StandardStream stream) { return Descriptor::copyOf(static_cast<int>(stream)); }

bool isTerminal(StandardStream stream) { return ::isatty(static_cast<int>(stream)) != 0; }

std::size_t terminalColumns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void prepareStandardStreams() {
  for (int fd = 0; fd <= STDERR_FILENO; ++fd) {
    if (::fcntl(fd, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

void silenceStandardStreams() {
  const Descriptor nowhere(::open("/dev/null", O_WRONLY | O_CLOEXEC));
  for (const int fd : {STDOUT_FILENO, STDERR_FILENO}) ::dup2(nowhere.get(), fd);
}

QuietStandardError::QuietStandardError() : original_(Descriptor::copyOf(STDERR_FILENO)) {
  ::dup2(Descriptor(::open("/dev/null", O_WRONLY | O_CLOEXEC)).get(), STDERR_FILENO);
}

QuietStandardError::~QuietStandardError() { ::dup2(original_.get(), STDERR_FILENO); }

void surviveBrokenPipes() { std::signal(SIGPIPE, SIG_IGN); }

void catchFirstInterrupt(void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESETHAND;
  for (const int signal : interruptSignals) {
    struct sigaction before{};
    ::sigaction(signal, nullptr, &before);
    if (signal != SIGHUP || before.sa_handler != SIG_IGN) ::sigaction(signal, &action, nullptr);
  }
}

void catchEveryInterrupt(void (*handler)(int)) {
  for (const int signal : interruptSignals) std::signal(signal, handler);
}

int endBySignal(int signal) {
  std::raise(signal);
  return 128 + signal;
}

void fillRandomly(std::span<std::byte> bytes) {
  if (::getrandom(bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
    fail<Code::system>("the system has no random numbers for a token");
  }
}

}  // namespace trimpot
