#include <windows.h>

#include "probes/system/system.h"

namespace trimpot::probes {

void crash() {
  volatile int* volatile nowhere = nullptr;
  *nowhere = 1;
}

void hang() {
  SetConsoleCtrlHandler(nullptr, TRUE);
  Sleep(INFINITE);
}

int processNumber() { return static_cast<int>(GetCurrentProcessId()); }

std::string moduleFileName() {
  HMODULE module = nullptr;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, reinterpret_cast<const char*>(&moduleFileName), &module);
  std::string path(4096, 0);
  path.resize(GetModuleFileNameA(module, path.data(), path.size()));
  return path.substr(path.rfind('\\') + 1);
}

int openForAppending(const char* path) {
  return HandleToLong(CreateFileA(path, FILE_APPEND_DATA, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                  nullptr, OPEN_ALWAYS, 0, nullptr));
}
int standardOutput() { return HandleToLong(GetStdHandle(STD_OUTPUT_HANDLE)); }
bool isSpareWorker() { return std::wstring_view(::GetCommandLineW()).ends_with(L"spare-worker"); }

int standardError() { return HandleToLong(GetStdHandle(STD_ERROR_HANDLE)); }

// Wine appends in two steps, so the threads of all modules and processes take turns.
void writeTo(int file, std::string_view text) {
  static const HANDLE turn = CreateMutexA(nullptr, FALSE, "trimpot probe log");
  DWORD written = 0;
  WaitForSingleObject(turn, INFINITE);
  WriteFile(LongToHandle(file), text.data(), text.size(), &written, nullptr);
  ReleaseMutex(turn);
}

Signal::Signal() : descriptor(HandleToLong(CreateEventA(nullptr, TRUE, FALSE, nullptr))) {}
Signal::~Signal() { CloseHandle(LongToHandle(descriptor)); }
void Signal::raise() const { SetEvent(LongToHandle(descriptor)); }

bool Signal::take() const {
  return WaitForSingleObject(LongToHandle(descriptor), 0) == WAIT_OBJECT_0 && ResetEvent(LongToHandle(descriptor));
}

}  // namespace trimpot::probes
