#pragma once

#include <netinet/in.h>

#include <string>

#include "platform/descriptor.h"

namespace trimpot::surface {

/// An IPv4 address and a port to listen on.
struct Endpoint {
  sockaddr_in address{};

  /// Reads "PORT", which is on loopback, or "HOST:PORT". Port 0 is any free one. Throws `InputError`.
  static Endpoint parse(const std::string& text);

  std::string host() const;
  int port() const { return ntohs(address.sin_port); }
  bool isLoopback() const { return ntohl(address.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET; }
  /// "HOST:PORT" as others would reach it: with this machine's name if it listens everywhere.
  std::string text() const;

  /// Binds a socket of this type, which never blocks, and notes the port that it got. Throws `InputError`.
  Descriptor bind(int type);
};

}  // namespace trimpot::surface
