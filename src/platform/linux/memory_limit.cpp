#include "platform/memory_limit.h"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace trimpot {
namespace {

rlim_t addressSpaceLimit() {
  rlimit limit{};
  return ::getrlimit(RLIMIT_AS, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

}  // namespace

bool hasMemoryLimit() { return addressSpaceLimit() != RLIM_INFINITY; }

bool isAtMemoryLimit(int process) {
  constexpr rlim_t threadStack = 9 << 20;
  rlim_t pages = 0;
  return hasMemoryLimit() && std::ifstream(fmt::format("/proc/{}/statm", process)) >> pages &&
         pages * ::sysconf(_SC_PAGESIZE) + threadStack > addressSpaceLimit();
}

}  // namespace trimpot
