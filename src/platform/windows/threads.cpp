#include "platform/threads.h"

#include "platform/windows/win32.h"

namespace trimpot {

int threadNumber() { return static_cast<int>(::GetCurrentThreadId()); }

void nameThisThread(const char* name) {
  using Describe = HRESULT WINAPI(HANDLE, PCWSTR);
  if (auto* describe = win32::loadedFunction<Describe>(L"kernelbase.dll", "SetThreadDescription"))
    describe(::GetCurrentThread(), win32::toWide(name).c_str());
}

void waitWhile(const std::atomic<int>& value, int old) {
  while (value == old) ::WaitOnAddress(const_cast<std::atomic<int>*>(&value), &old, sizeof old, INFINITE);
}

void wakeWaiters(std::atomic<int>& value) { ::WakeByAddressAll(&value); }

}  // namespace trimpot
