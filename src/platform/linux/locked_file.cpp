#include "platform/locked_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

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

void LockedFile::append(std::string_view bytes) { OutputFile(Descriptor::copyOf(file_.get()), path_).write(bytes); }

}  // namespace trimpot
