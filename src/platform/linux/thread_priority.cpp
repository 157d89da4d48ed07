#include "platform/thread_priority.h"

#include <sched.h>

namespace trimpot {

ThreadPriority ThreadPriority::ofThisThread() {
  sched_param parameters{};
  ::sched_getparam(0, &parameters);
  return {::sched_getscheduler(0), parameters.sched_priority};
}

bool ThreadPriority::giveToThisThread() const {
  const sched_param parameters{level};
  return ::sched_setscheduler(0, policy, &parameters) == 0;
}

}  // namespace trimpot
