#include "platform/process.h"

#include <sched.h>

namespace trimpot {

int usableCores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace trimpot
