// A mapping of the paging file cannot grow, so this maps a temporary file, which Windows keeps in memory while it can.
#include "platform/shared_memory.h"

#include <algorithm>

#include "base/fail.h"
#include "platform/windows/win32.h"

namespace trimpot {

SharedMemory::SharedMemory() : file_(win32::temporaryFile()) {
  if (!file_) fail<Code::system>("cannot create shared memory: {}. Set TMP to a folder", win32::errorText());
}

SharedMemory::~SharedMemory() {
  if (start_) ::UnmapViewOfFile(start_);
}

// Unlocking pages that are not locked takes them out of the working set.
void SharedMemory::trim(std::size_t most) {
  if (size_ > most) ::VirtualUnlock(start_, size_);
}

void* SharedMemory::reserve(std::size_t bytes) {
  if (bytes <= size_) return start_;
  const auto size = std::max(bytes, size_ + size_ / 2);
  const auto mapping =
      win32::own(::CreateFileMappingW(win32::handleOf(file_), nullptr, PAGE_READWRITE, static_cast<DWORD>(size >> 32),
                                      static_cast<DWORD>(size), nullptr));
  void* start = mapping ? ::MapViewOfFile(win32::handleOf(mapping), FILE_MAP_WRITE, 0, 0, size) : nullptr;
  if (!start) fail<Code::system>("cannot share {} bytes with the worker: {}", size, win32::errorText());
  if (start_) ::UnmapViewOfFile(start_);
  size_ = size;
  return start_ = start;
}

}  // namespace trimpot
