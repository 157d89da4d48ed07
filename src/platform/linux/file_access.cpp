#include "platform/file_access.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/fail.h"

namespace trimpot {

std::optional<Extent> unreadExtent(int descriptor) {
  struct stat status{};
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return {};
  const off_t start = std::max<off_t>(::lseek(descriptor, 0, SEEK_CUR), 0);
  return Extent{static_cast<std::uint64_t>(start),
                static_cast<std::uint64_t>(std::max<off_t>(status.st_size - start, 0))};
}

std::optional<std::uint64_t> mendablePlace(int descriptor) {
  const auto extent = unreadExtent(descriptor);
  if (!extent || (::fcntl(descriptor, F_GETFL) & O_APPEND) != 0) return {};
  return extent->start;
}

Descriptor duplicateOf(int descriptor) {
  Descriptor copy(::fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
  if (!copy) fail<Code::system>("cannot open another file: {}", std::strerror(errno));
  return copy;
}

bool isTerminalDescriptor(int descriptor) { return ::isatty(descriptor) != 0; }

Transfer readAt(int descriptor, std::span<char> into, std::uint64_t offset) {
  std::size_t done = 0;
  while (done < into.size()) {
    const auto count = ::pread(descriptor, into.data() + done, into.size() - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return {done, errno};
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return {done};
}

int writeAt(int descriptor, std::string_view bytes, std::uint64_t offset) {
  while (!bytes.empty()) {
    const auto written = ::pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno != EINTR) return errno;
    if (written < 0) continue;
    bytes.remove_prefix(static_cast<std::size_t>(written));
    offset += static_cast<std::uint64_t>(written);
  }
  return 0;
}

int truncateAt(int descriptor, std::uint64_t size) {
  return ::ftruncate(descriptor, static_cast<off_t>(size)) == 0 ? 0 : errno;
}

std::string pathOfOpenFile(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

Descriptor scratchFile(const std::string& name) {
  const char* chosen = std::getenv("TMPDIR");
  const std::string folder = chosen && *chosen ? chosen : "/tmp";
  auto path = folder + "/trimpot-XXXXXX";
  Descriptor file(::mkostemp(path.data(), O_CLOEXEC));
  if (!file) {
    fail("{}: this needs a temporary file, and {} takes none: {}. Set TMPDIR, or use WAV", name, folder,
         std::strerror(errno));
  }
  ::unlink(path.c_str());
  return file;
}

}  // namespace trimpot
