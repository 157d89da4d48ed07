// IPv4 sockets, for control surfaces.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "platform/descriptor.h"

namespace trimpot {

/// An IPv4 address and a port.
struct Endpoint {
  std::uint32_t address = 0;  ///< In the network's byte order.
  std::uint16_t port = 0;

  /// Looks a name or a dotted address up; nothing if it is no IPv4 host.
  static std::optional<Endpoint> resolve(const std::string& host, std::uint16_t port);

  /// The dotted address.
  std::string host() const;
  bool isLoopback() const;
  /// "HOST:PORT" as others would reach it: with this machine's name if it listens everywhere.
  std::string text() const;
};

bool isDottedAddress(const std::string& text);

/// Throws `InputError`, with the cause, if nothing could listen for connections there.
void requireFreeTcpPort(Endpoint endpoint);
/// Begins a connection and drops it, which wakes a server that waits for one.
void knock(const Endpoint& endpoint);

/// Never blocks.
class UdpSocket {
 public:
  struct Packet {
    Endpoint from;
    std::string_view bytes;
  };

  /// Port 0 is any free one. Throws `InputError` if the port cannot be had.
  explicit UdpSocket(const Endpoint& endpoint);
  UdpSocket(const UdpSocket&) = delete;
  UdpSocket& operator=(const UdpSocket&) = delete;
  ~UdpSocket();

  /// With the port that it got.
  const Endpoint& endpoint() const { return endpoint_; }
  /// For a run loop to watch.
  int descriptor() const { return (arrivals_ ? arrivals_ : socket_).get(); }
  /// Nothing if none is waiting.
  std::optional<Packet> receive(std::span<char> buffer) const;
  void send(const Endpoint& to, std::string_view bytes) const;

 private:
  Endpoint endpoint_;
  Descriptor socket_;
  Descriptor arrivals_;  // On Windows, an event: a socket cannot be waited for along with window messages.
};

}  // namespace trimpot
