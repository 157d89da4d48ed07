#include "platform/threads.h"

#include <pthread.h>
#include <unistd.h>

namespace trimpot {

int threadNumber() { return ::gettid(); }

void nameThisThread(const char* name) { ::pthread_setname_np(::pthread_self(), name); }

void waitWhile(const std::atomic<int>& value, int old) { value.wait(old); }

void wakeWaiters(std::atomic<int>& value) { value.notify_all(); }

}  // namespace trimpot
