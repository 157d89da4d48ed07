#include "platform/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "base/fail.h"

namespace trimpot {

SharedMemory::SharedMemory() : file_(::memfd_create("trimpot", MFD_CLOEXEC | MFD_ALLOW_SEALING)) {
  if (!file_) fail<Code::system>("cannot create shared memory: {}", std::strerror(errno));
  // Both processes may grow it at once, and neither must undo what the other has done.
  ::fcntl(file_.get(), F_ADD_SEALS, F_SEAL_SHRINK);
}

SharedMemory::~SharedMemory() {
  if (start_) ::munmap(start_, size_);
}

void SharedMemory::trim(std::size_t most) {
  constexpr std::size_t block = 512;
  struct stat status{};
  if (::fstat(file_.get(), &status) == 0 && status.st_blocks * block > most)
    ::fallocate(file_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, status.st_size);
}

void* SharedMemory::reserve(std::size_t bytes) {
  if (bytes <= size_) return start_;
  const auto size = std::max(bytes, 2 * size_);  // Pages that are never touched cost nothing.
  const auto isLargeEnough = [&] {
    struct stat status{};
    return ::fstat(file_.get(), &status) == 0 && status.st_size >= static_cast<off_t>(size);
  };
  void* start = MAP_FAILED;
  if (isLargeEnough() || ::ftruncate(file_.get(), static_cast<off_t>(size)) == 0 || isLargeEnough()) {
    // Not mremap, which ThreadSanitizer does not follow.
    start = ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file_.get(), 0);
  }
  if (start == MAP_FAILED) fail<Code::system>("cannot share {} bytes with the worker: {}", size, std::strerror(errno));
  if (start_) ::munmap(start_, size_);
  size_ = size;
  return start_ = start;
}

}  // namespace trimpot
