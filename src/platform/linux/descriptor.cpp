#include "platform/descriptor.h"

#include <fcntl.h>
#include <unistd.h>

namespace trimpot {

Descriptor::~Descriptor() {
  if (fd_ >= 0) ::close(fd_);
}

Descriptor Descriptor::copyOf(int fd) { return Descriptor(::fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)); }

}  // namespace trimpot
