#include "platform/threads.h"

#include <linux/futex.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <climits>

namespace trimpot {

// glibc has gettid only from 2.30 on.
int threadNumber() { return static_cast<int>(::syscall(SYS_gettid)); }

void nameThisThread(const char* name) { ::pthread_setname_np(::pthread_self(), name); }

// libstdc++ yields before it sleeps. On a busy machine that costs a whole time slice, which no wake-up can cut short.
void waitWhile(const std::atomic<int>& value, int old) {
  while (value == old) ::syscall(SYS_futex, &value, FUTEX_WAIT_PRIVATE, old, nullptr);
}

void wakeWaiters(std::atomic<int>& value) { ::syscall(SYS_futex, &value, FUTEX_WAKE_PRIVATE, INT_MAX); }

}  // namespace trimpot
