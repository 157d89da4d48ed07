#include "platform/channel.h"

#include <sys/socket.h>

#include <cerrno>

namespace trimpot {
namespace {

struct Header {
  Channel::Kind kind;
  std::uint64_t size;
};

bool receiveAll(int socket, char* bytes, std::size_t size) {
  while (size > 0) {
    const auto count = ::recv(socket, bytes, size, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    bytes += count;
    size -= static_cast<std::size_t>(count);
  }
  return true;
}

}  // namespace

bool Channel::send(Kind kind, std::string_view bytes) {
  const Header header{kind, bytes.size()};
  std::string message(reinterpret_cast<const char*>(&header), sizeof header);
  message += bytes;
  for (std::string_view left = message; !left.empty();) {
    const auto count = ::send(socket_.get(), left.data(), left.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) left.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

std::optional<Channel::Message> Channel::receive() {
  Header header{};
  if (!receiveAll(socket_.get(), reinterpret_cast<char*>(&header), sizeof header)) return {};
  Message message{header.kind, std::string(header.size, '\0')};
  if (!receiveAll(socket_.get(), message.bytes.data(), message.bytes.size())) return {};
  return message;
}

}  // namespace trimpot
