#include "platform/locked_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "platform/file_access.h"

namespace trimpot {
namespace {

bool takeLock(const Descriptor& file) { return ::flock(file.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

bool isStillAt(const Descriptor& file, const std::string& path) {
  struct stat opened{}, named{};
  return ::fstat(file.get(), &opened) == 0 && ::stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

}  // namespace

LockedFile::LockedFile(const OutputFile& place)
    : path_(place.path()), file_(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (!file_) place.failWriting(errno);
  isHeld_ = takeLock(file_) && isStillAt(file_, path_);
}

// A process that was forked meanwhile holds the descriptor too.
LockedFile::~LockedFile() { ::flock(file_.get(), LOCK_UN); }

void LockedFile::replaceWith(OutputFile& next) {
  auto kept = Descriptor::copyOf(next.descriptor());
  takeLock(kept);
  next.commit();
  file_ = std::move(kept);
}

// All or nothing, since a full disk may take half of the bytes.
void LockedFile::append(std::string_view bytes) {
  const auto end = static_cast<std::uint64_t>(::lseek(file_.get(), 0, SEEK_END));
  if (const int error = writeAt(file_.get(), bytes, end)) {
    truncateAt(file_.get(), end);
    OutputFile(Descriptor(), path_).failWriting(error);
  }
}

}  // namespace trimpot
