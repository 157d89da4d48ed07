#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/diagnostic.h"
#include "base/messages.h"
#include "platform/descriptor.h"

namespace trimpot {

/// One end of the socket or pipe between a worker and its parent.
class Channel {
 public:
  /// A warning and an error each hold an encoded `Diagnostic`.
  enum class Kind : std::uint64_t { request, quit, reply, warning, task, error, post, wake, withdraw, again };
  struct Message {
    Kind kind;
    std::string bytes;
  };

  explicit Channel(Descriptor socket = {}) : socket_(std::move(socket)) {}

  /// False if the other end has gone.
  bool send(Kind kind, std::string_view bytes);
  /// Waits for a whole message; gives nothing if the other end has gone.
  std::optional<Message> receive();
  /// True as soon as `receive` has something to give, or the other end has gone.
  bool awaitMessage(int milliseconds) const;
  int descriptor() const { return socket_.get(); }

 private:
  bool sendAll(std::string_view bytes);
  bool receiveAll(char* bytes, std::size_t size);

  Descriptor socket_;
};

}  // namespace trimpot
