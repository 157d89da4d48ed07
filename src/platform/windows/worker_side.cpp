#include "platform/worker_side.h"

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <thread>

#include "platform/process.h"
#include "platform/threads.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

// An exception filter has no other way to reach anything.
std::atomic<int>* crashedThread = nullptr;

// Without the plugins' static destructors, which are a common place to crash and have nothing left to do.
[[noreturn]] void endProcess(DWORD status) {
  ::TerminateProcess(::GetCurrentProcess(), status);
  std::abort();
}

[[noreturn]] void endByCrash(DWORD code) {
  int none = 0;
  crashedThread->compare_exchange_strong(none, threadNumber());
  endProcess(code);
}

void noteCrashesIn(Vitals& vitals) {
  crashedThread = &vitals.crashedThread;
  ::SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
  ::_set_error_mode(_OUT_TO_STDERR);
  ::SetUnhandledExceptionFilter(
      [](EXCEPTION_POINTERS* thrown) -> LONG { endByCrash(thrown->ExceptionRecord->ExceptionCode); });
  // An overflow leaves too little stack to search for a handler, and its thread would die alone.
  ::AddVectoredExceptionHandler(TRUE, [](EXCEPTION_POINTERS* thrown) -> LONG {
    if (thrown->ExceptionRecord->ExceptionCode == EXCEPTION_STACK_OVERFLOW) endByCrash(EXCEPTION_STACK_OVERFLOW);
    return EXCEPTION_CONTINUE_SEARCH;
  });
  constexpr DWORD fatalAppExit = 0x40000015;
  std::signal(SIGABRT, [](int) { endByCrash(fatalAppExit); });
}

// The parent decides what a key means. When the console closes, a return would end this process before the parent.
BOOL WINAPI leaveToParent(DWORD event) {
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) ::Sleep(INFINITE);
  return TRUE;
}

// Waits and timers are otherwise rounded up to 16 ms.
void askForFineTimers() {
  using SetResolution = LONG NTAPI(ULONG, BOOLEAN, ULONG*);
  constexpr ULONG millisecond = 10'000;
  ULONG granted = 0;
  if (auto* set = win32::loadedFunction<SetResolution>(L"ntdll.dll", "NtSetTimerResolution"))
    set(millisecond, TRUE, &granted);
}

}  // namespace

WorkerSide::WorkerSide(Descriptor socket, Descriptor vitals, Descriptor audio)
    : channel_(std::move(socket)),
      vitalsMemory_(std::move(vitals)),
      audio_(std::move(audio)),
      vitals_(vitalsMemory_.view<Vitals>(0, 1).front()) {
  for (FILE* stream : {stdout, stderr}) std::setvbuf(stream, nullptr, _IONBF, 0);
  ::SetConsoleCtrlHandler(leaveToParent, TRUE);
  askForFineTimers();
  vitals_.main().thread = threadNumber();
  noteCrashesIn(vitals_);
}

void WorkerSide::runSpawned(const Main& main) {
  std::array<int, 7> passed{};
  std::istringstream numbers(environmentVariable(descriptorsVariable));
  for (int& number : passed) {
    if (numbers >> number && ::SetHandleInformation(win32::handleOf(number), HANDLE_FLAG_INHERIT, 0)) continue;
    std::fputs("trimpot: a worker is started by the library, not by hand\n", stderr);
    std::exit(2);
  }
  ::SetEnvironmentVariableA(descriptorsVariable, nullptr);
  const auto [pipe, vitals, audio, input, output, parent, job] = passed;
  // The job goes with the last of the two processes, and takes whatever the plugins have started.
  ::AssignProcessToJobObject(win32::handleOf(job), ::GetCurrentProcess());
  WorkerSide side(Descriptor{pipe}, Descriptor{vitals}, Descriptor{audio});
  side.input_ = Descriptor(input);
  side.output_ = Descriptor(output);
  std::thread([&side, watched = win32::handleOf(parent)] {
    ::WaitForSingleObject(watched, INFINITE);
    side.isOrphaned_ = true;
    ::Sleep(static_cast<DWORD>(side.grace_ * 1000));
    endProcess(DBG_TERMINATE_PROCESS);
  }).detach();
  main(side);
  endProcess(0);
}

}  // namespace trimpot
