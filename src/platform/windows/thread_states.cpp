// Windows has no documented call that tells a thread that waits for a core from one that waits for work.
#include "platform/thread_states.h"

#include "platform/windows/win32.h"

namespace trimpot {

int threadCount() { return 0; }

std::vector<int> threadNumbers() { return {}; }

ThreadState stateOfThread(int /*thread*/) { return ThreadState::waiting; }

std::int64_t timeUsedByThread(int /*thread*/) { return -1; }

std::int64_t timeUsedByProcess() {
  constexpr std::int64_t nanosecondsATick = 100;
  FILETIME created{}, ended{}, kernel{}, user{};
  ::GetProcessTimes(::GetCurrentProcess(), &created, &ended, &kernel, &user);
  const auto ticks = [](FILETIME time) { return std::int64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime; };
  return (ticks(kernel) + ticks(user)) * nanosecondsATick;
}

}  // namespace trimpot
