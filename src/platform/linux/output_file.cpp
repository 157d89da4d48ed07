#include "platform/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "base/fail.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot {
namespace {

const char* wayOut(int error) {
  switch (error) {
    case ENOENT:
    case ENOTDIR:
      return "its folder does not exist. Create the folder, or choose another path";
    case EISDIR:
      return "it is a folder. Give a file name";
    case ENOSPC:
    case EDQUOT:
      return "the disk is full. Free some space, or write to another disk";
    case EPIPE:
      return "the program that was reading it has closed the pipe";
    case EACCES:
    case EPERM:
    case EROFS:
      return "permission is denied. Choose a place that you may write to";
    default:
      return nullptr;
  }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) fail("an output file has an empty name. Give it one");
  struct stat older{};
  const bool exists = ::stat(path_.c_str(), &older) == 0;
  if (!exists && errno != ENOENT) failWriting(errno);
  if (exists && !S_ISREG(older.st_mode)) {
    file_ = Descriptor(::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file_) failWriting(errno);
    return;
  }
  if (exists && ::access(path_.c_str(), W_OK) != 0) failWriting(errno);
  if (path_.ends_with('/')) failWriting(EISDIR);

  // A plugin may change the working folder, and it is the file behind a link that must be replaced.
  const fs::path target = resolvedPath(path_);
  target_ = target;
  if (::access("/proc/self/fd", X_OK) == 0) {
    file_ = Descriptor(::open(target.parent_path().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
  }
  if (!file_) {
    const auto name = temporaryName(target);
    file_ = Descriptor(::open(name.c_str(), O_CREAT | O_TRUNC | O_NOFOLLOW | O_RDWR | O_CLOEXEC, 0666));
    if (!file_) failWriting(errno);
    temporary_ = name;
  }
  if (exists) ::fchmod(file_.get(), older.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(file_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) failWriting(errno);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::commit() {
  if (!isStream()) {
    if (temporary_.empty()) {
      const auto self = fmt::format("/proc/self/fd/{}", file_.get());
      const auto link = [&](const std::string& name) {
        return ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
      };
      // A link cannot replace a file; a rename can.
      if (!link(target_)) {
        const auto name = temporaryName(target_);
        ::unlink(name.c_str());
        if (!link(name)) failWriting(errno);
        temporary_ = name;
      }
    }
    if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) failWriting(errno);
    temporary_.clear();
  }
  file_ = {};
}

void OutputFile::failWriting(int error) const {
  const char* advice = wayOut(error);
  fail("{}: cannot be written: {}", path_, advice ? advice : std::strerror(error));
}

}  // namespace trimpot
