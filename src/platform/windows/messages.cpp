#include "platform/windows/messages.h"

#define TRIMPOT_USER32(function) loadedFunction<decltype(::function)>(L"user32.dll", #function)

namespace trimpot::win32 {

bool awaitHandlesOrMessage(std::span<const HANDLE> handles, DWORD milliseconds) {
  const auto count = static_cast<DWORD>(handles.size());
  auto* wait = TRIMPOT_USER32(MsgWaitForMultipleObjectsEx);
  return (wait ? wait(count, handles.data(), milliseconds, QS_ALLINPUT, MWMO_INPUTAVAILABLE)
               : ::WaitForMultipleObjects(count, handles.data(), FALSE, milliseconds)) != WAIT_TIMEOUT;
}

void dispatchMessages() {
  auto* peek = TRIMPOT_USER32(PeekMessageW);
  constexpr int most = 100;  // A message may post the next, without end.
  MSG message{};
  for (int count = 0; peek && count < most && peek(&message, nullptr, 0, 0, PM_REMOVE); ++count) {
    TRIMPOT_USER32(TranslateMessage)(&message);
    TRIMPOT_USER32(DispatchMessageW)(&message);
  }
}

bool hasPostedMessage() {
  auto* status = TRIMPOT_USER32(GetQueueStatus);
  return status && HIWORD(status(QS_POSTMESSAGE)) != 0;
}

bool ownsWindows() {
  auto* next = TRIMPOT_USER32(FindWindowExW);
  auto* threadOf = TRIMPOT_USER32(GetWindowThreadProcessId);
  auto* classOf = TRIMPOT_USER32(GetClassNameW);
  if (!next) return false;
  for (const HWND parent : {HWND_MESSAGE, HWND_DESKTOP}) {
    for (HWND window = nullptr; (window = next(parent, window, nullptr, nullptr));) {
      if (threadOf(window, nullptr) != ::GetCurrentThreadId()) continue;
      // COM and the input methods make windows of their own.
      const auto name =
          textFrom([&](wchar_t* into, DWORD size) { return classOf(window, into, static_cast<int>(size)); });
      if (!name.starts_with(L"OleMainThreadWndClass") && !name.ends_with(L"IME") && name != L"MSCTFIME UI") return true;
    }
  }
  return false;
}

}  // namespace trimpot::win32

#undef TRIMPOT_USER32
