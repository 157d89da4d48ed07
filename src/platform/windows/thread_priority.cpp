#include "platform/thread_priority.h"

#include "platform/windows/win32.h"

namespace trimpot {

ThreadPriority ThreadPriority::ofThisThread() { return {0, GetThreadPriority(GetCurrentThread())}; }

bool ThreadPriority::giveToThisThread() const { return SetThreadPriority(GetCurrentThread(), level) != 0; }

}  // namespace trimpot
