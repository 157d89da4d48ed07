#include <dlfcn.h>
#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <tuple>

#include "probes/system/system.h"

#include <fstream>
#include <string>

namespace trimpot::probes {

void crash() {
  prctl(PR_SET_DUMPABLE, 0);
  std::raise(SIGSEGV);
}

void hang() {
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_IGN);
  for (;;) pause();
}

int processNumber() { return getpid(); }

std::string moduleFileName() {
  Dl_info module{};
  dladdr(reinterpret_cast<void*>(&moduleFileName), &module);
  const std::string path = module.dli_fname;
  return path.substr(path.rfind('/') + 1);
}

int openForAppending(const char* path) { return open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600); }
int standardOutput() { return STDOUT_FILENO; }
bool isSpareWorker() {
  std::ifstream words("/proc/self/cmdline");
  for (std::string word; std::getline(words, word, '\0');) {
    if (word == "spare-worker") return true;
  }
  return false;
}

int standardError() { return STDERR_FILENO; }
void writeTo(int file, std::string_view text) { std::ignore = write(file, text.data(), text.size()); }

Signal::Signal() : descriptor(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {}
Signal::~Signal() { close(descriptor); }
void Signal::raise() const { eventfd_write(descriptor, 1); }

bool Signal::take() const {
  eventfd_t count = 0;
  return eventfd_read(descriptor, &count) == 0;
}

}  // namespace trimpot::probes
