#include "platform/channel.h"

#include "base/serialiser.h"

namespace trimpot {
namespace {

struct Header {
  Channel::Kind kind;
  std::uint64_t size;
};

}  // namespace

bool Channel::send(Kind kind, std::string_view bytes) {
  const Header header{kind, bytes.size()};
  std::string message(reinterpret_cast<const char*>(&header), sizeof header);
  return sendAll(message += bytes);
}

std::optional<Channel::Message> Channel::receive() {
  Header header{};
  if (!receiveAll(reinterpret_cast<char*>(&header), sizeof header)) return {};
  Message message{header.kind, std::string(header.size, '\0')};
  if (!receiveAll(message.bytes.data(), message.bytes.size())) return {};
  return message;
}

TRIMPOT_MESSAGE(Diagnostic)

}  // namespace trimpot
