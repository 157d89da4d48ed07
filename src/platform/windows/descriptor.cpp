#include "platform/descriptor.h"

#include "platform/windows/win32.h"

namespace trimpot {

Descriptor::~Descriptor() {
  if (fd_ >= 0) ::CloseHandle(win32::handleOf(fd_));
}

Descriptor Descriptor::copyOf(int fd) {
  HANDLE copy = nullptr;
  const HANDLE self = ::GetCurrentProcess();
  // -1 would stand for this process.
  if (fd >= 0) ::DuplicateHandle(self, win32::handleOf(fd), self, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
  return win32::own(copy);
}

}  // namespace trimpot
