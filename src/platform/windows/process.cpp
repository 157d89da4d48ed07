#include "platform/process.h"

#include <fcntl.h>
#include <io.h>

#include <atomic>
#include <bit>
#include <csignal>
#include <cstdio>

#include "base/fail.h"
#include "platform/file_access.h"
#include "platform/windows/win32.h"

// The C library's own reader of the command line, and the system's random numbers. No header declares either.
extern "C" int __wgetmainargs(int* count, wchar_t*** arguments, wchar_t*** environment, int expandsWildcards,
                              int* mode);
extern "C" BOOLEAN NTAPI SystemFunction036(void* bytes, ULONG size);

namespace trimpot {
namespace {

// A console's handler has no other way to reach anything.
std::atomic<void (*)(int)> interruptHandler{nullptr};
std::atomic<bool> catchesOnlyOnce{false};

// The thread that loads a program or a library sets this.
const DWORD firstThread = ::GetCurrentThreadId();

BOOL WINAPI onConsoleEvent(DWORD event) {
  const auto handler = catchesOnlyOnce ? interruptHandler.exchange(nullptr) : interruptHandler.load();
  if (!handler) return FALSE;
  const bool isKey = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
  handler(isKey ? SIGINT : SIGTERM);
  if (!isKey)
    ::Sleep(INFINITE);  // The console is closing, and a return would end the process before it has cleared up.
  return TRUE;
}

void catchConsoleEvents(void (*handler)(int), bool onlyOnce) {
  catchesOnlyOnce = onlyOnce;
  interruptHandler = handler;
  ::SetConsoleCtrlHandler(onConsoleEvent, TRUE);
}

DWORD streamNumber(StandardStream stream) { return STD_INPUT_HANDLE - static_cast<DWORD>(stream); }
HANDLE streamHandle(StandardStream stream) { return ::GetStdHandle(streamNumber(stream)); }

// A plugin's own C library may have noted the old handle, so that must never be closed and come to mean another file.
void redirectStream(StandardStream stream, int descriptor) {
  ::SetHandleInformation(streamHandle(stream), HANDLE_FLAG_PROTECT_FROM_CLOSE, HANDLE_FLAG_PROTECT_FROM_CLOSE);
  ::_dup2(descriptor, static_cast<int>(stream));
  ::SetStdHandle(streamNumber(stream), reinterpret_cast<HANDLE>(::_get_osfhandle(static_cast<int>(stream))));
}

void redirectToNowhere(StandardStream stream) {
  const int nowhere = ::_open("NUL", _O_WRONLY | _O_BINARY);
  redirectStream(stream, nowhere);
  ::_close(nowhere);
}

}  // namespace

int usableCores() {
  DWORD_PTR own = 0, all = 0;
  // The mask is 0 for a process that spans several groups of processors.
  if (::GetProcessAffinityMask(::GetCurrentProcess(), &own, &all) && own != 0) return std::popcount(own);
  return static_cast<int>(::GetActiveProcessorCount(ALL_PROCESSOR_GROUPS));
}

bool isFirstThread() { return ::GetCurrentThreadId() == firstThread; }

void allowManyOpenFiles() {}  // Handles have no limit to raise.

int processNumber() { return static_cast<int>(::GetCurrentProcessId()); }

std::vector<std::string> programArguments(int count, char**) {
  wchar_t **wide = nullptr, **environment = nullptr;
  int mode = 0;
  __wgetmainargs(&count, &wide, &environment, 0, &mode);
  std::vector<std::string> arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(win32::toUtf8(wide[i]));
  return arguments;
}

std::string environmentVariable(const std::string& name) {
  const auto key = win32::toWide(name);
  return win32::toUtf8(
      win32::textFrom([&](wchar_t* into, DWORD size) { return ::GetEnvironmentVariableW(key.c_str(), into, size); }));
}

Descriptor standardStream(StandardStream stream) { return Descriptor::copyOf(HandleToLong(streamHandle(stream))); }

bool isTerminal(StandardStream stream) { return isTerminalDescriptor(HandleToLong(streamHandle(stream))); }

std::size_t terminalColumns() {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (!::GetConsoleScreenBufferInfo(streamHandle(StandardStream::error), &screen)) return 80;
  return static_cast<std::size_t>(screen.srWindow.Right - screen.srWindow.Left) + 1;
}

void prepareStandardStreams() {
  for (FILE* stream : {stdin, stdout, stderr}) ::_setmode(::_fileno(stream), _O_BINARY);
  std::setvbuf(stderr, nullptr, _IONBF, 0);  // Into a pipe, it would hold messages back until the end.
  DWORD mode = 0;
  if (const HANDLE errors = streamHandle(StandardStream::error); ::GetConsoleMode(errors, &mode))
    ::SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);  // For the progress bar.
  // The console keeps its code page for the programs that come after this one.
  static const UINT codePage = ::GetConsoleOutputCP();
  if (codePage == 0 || codePage == CP_UTF8) return;
  ::SetConsoleOutputCP(CP_UTF8);
  std::atexit([] {
    std::fflush(nullptr);
    ::SetConsoleOutputCP(codePage);
  });
}

void silenceStandardStreams() {
  for (const auto stream : {StandardStream::output, StandardStream::error}) redirectToNowhere(stream);
}

QuietStandardError::QuietStandardError() : original_(standardStream(StandardStream::error)) {
  redirectToNowhere(StandardStream::error);
}

QuietStandardError::~QuietStandardError() {
  HANDLE copy = nullptr;
  const HANDLE self = ::GetCurrentProcess();
  if (!original_ || !::DuplicateHandle(self, win32::handleOf(original_), self, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS))
    return;
  const int original = ::_open_osfhandle(reinterpret_cast<std::intptr_t>(copy), _O_WRONLY | _O_BINARY);
  redirectStream(StandardStream::error, original);
  ::_close(original);
}

void surviveBrokenPipes() {}  // Here such a write is always only an error.

void catchFirstInterrupt(void (*handler)(int)) { catchConsoleEvents(handler, true); }

void catchEveryInterrupt(void (*handler)(int)) { catchConsoleEvents(handler, false); }

int endBySignal(int) { return static_cast<int>(STATUS_CONTROL_C_EXIT); }

void fillRandomly(std::span<std::byte> bytes) {
  if (!SystemFunction036(bytes.data(), static_cast<ULONG>(bytes.size())))
    fail<Code::system>("the system has no random numbers for a token");
}

}  // namespace trimpot
