#include "platform/process.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

namespace trimpot {

int usableCores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

bool isFirstThread() { return ::gettid() == ::getpid(); }

void allowManyOpenFiles() {
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &files);
}

}  // namespace trimpot
