#pragma once

#include "platform/windows/win32.h"

namespace trimpot::win32 {

/// An event that is set once a `Channel`'s pipe has bytes or is broken. It reads nothing from it.
class PipeWatch {
 public:
  explicit PipeWatch(HANDLE pipe) : pipe_(pipe), event_(own(::CreateEventW(nullptr, TRUE, FALSE, nullptr))) {
    reading_.hEvent = event();
    isPending_ = !::ReadFile(pipe, &nothing_, 0, nullptr, &reading_) && ::GetLastError() == ERROR_IO_PENDING;
    if (!isPending_) ::SetEvent(event());
  }
  PipeWatch(const PipeWatch&) = delete;
  PipeWatch& operator=(const PipeWatch&) = delete;
  ~PipeWatch() {
    if (!isPending_) return;
    DWORD count = 0;
    ::CancelIoEx(pipe_, &reading_);
    ::GetOverlappedResult(pipe_, &reading_, &count, TRUE);
  }

  HANDLE event() const { return handleOf(event_); }

 private:
  HANDLE pipe_;
  Descriptor event_;
  OVERLAPPED reading_{};
  char nothing_ = 0;
  bool isPending_ = false;
};

}  // namespace trimpot::win32
