#include "platform/thread_states.h"

#include <sys/stat.h>

#include <ctime>

#include "platform/linux/proc_numbers.h"
#include "platform/linux/thread_files.h"

namespace trimpot {
namespace {

std::int64_t nanosecondsOn(clockid_t clock) {
  timespec used{};
  return ::clock_gettime(clock, &used) == 0 ? used.tv_sec * 1'000'000'000LL + used.tv_nsec : -1;
}

}  // namespace

int threadCount() {
  constexpr int dotAndDotDot = 2;
  struct stat folder{};
  return ::stat("/proc/self/task", &folder) == 0 ? static_cast<int>(folder.st_nlink) - dotAndDotDot : 0;
}

std::vector<int> threadNumbers() { return numbersIn("/proc/self/task"); }

ThreadState stateOfThread(int thread) {
  ThreadText text;
  const auto status = readThreadFile(openThreadFile(thread, "stat"), text);  // "123 (name) R ..."
  const auto nameEnd = status.rfind(") ");
  const auto state = nameEnd == status.npos ? "" : status.substr(nameEnd + 2, 1);
  if (state == "R" || state == "D") return ThreadState::working;
  const auto call = readThreadFile(openThreadFile(thread, "syscall"), text);
  if (call.starts_with("running")) return ThreadState::working;
  return isSleepCall(call) ? ThreadState::sleeping : ThreadState::waiting;
}

std::int64_t timeUsedByThread(int thread) {
  constexpr unsigned timeOfOneThread = 6;
  return nanosecondsOn(static_cast<clockid_t>(~static_cast<unsigned>(thread) << 3 | timeOfOneThread));
}

std::int64_t timeUsedByProcess() { return nanosecondsOn(CLOCK_PROCESS_CPUTIME_ID); }

}  // namespace trimpot
