#include "platform/channel.h"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

namespace trimpot {

bool Channel::sendAll(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto count = ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

bool Channel::receiveAll(char* bytes, std::size_t size) {
  while (size > 0) {
    const auto count = ::recv(socket_.get(), bytes, size, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    bytes += count;
    size -= static_cast<std::size_t>(count);
  }
  return true;
}

bool Channel::awaitMessage(int milliseconds) const {
  pollfd socket{socket_.get(), POLLIN, 0};
  return ::poll(&socket, 1, milliseconds) > 0;
}

}  // namespace trimpot
