#include "platform/socket.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <tuple>

#include "base/fail.h"

namespace trimpot {
namespace {

sockaddr_in socketAddressOf(const Endpoint& endpoint) {
  return {.sin_family = AF_INET, .sin_port = htons(endpoint.port), .sin_addr = {endpoint.address}};
}

Descriptor openSocket(int type) { return Descriptor(::socket(AF_INET, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)); }

// Notes the port that it got.
Descriptor bindSocket(Endpoint& endpoint, int type) {
  auto socket = openSocket(type);
  const int reuses = type == SOCK_STREAM;  // For UDP it would let two runs share a port.
  ::setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &reuses, sizeof reuses);
  auto address = socketAddressOf(endpoint);
  auto* general = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (::bind(socket.get(), general, size) != 0) {
    const int cause = errno;
    fail("cannot listen on {}:{}: {}. Choose another {}", endpoint.host(), endpoint.port, std::strerror(cause),
         cause == EADDRNOTAVAIL ? "address" : "port");
  }
  ::getsockname(socket.get(), general, &size);
  endpoint.port = ntohs(address.sin_port);
  return socket;
}

}  // namespace

std::optional<Endpoint> Endpoint::resolve(const std::string& host, std::uint16_t port) {
  const addrinfo wanted{.ai_family = AF_INET};
  addrinfo* found = nullptr;
  if (::getaddrinfo(host.c_str(), nullptr, &wanted, &found) != 0) return {};
  sockaddr_in address{};
  std::memcpy(&address, found->ai_addr, sizeof address);
  ::freeaddrinfo(found);
  return Endpoint{address.sin_addr.s_addr, port};
}

std::string Endpoint::host() const {
  std::array<char, INET_ADDRSTRLEN> text{};
  return ::inet_ntop(AF_INET, &address, text.data(), text.size());
}

bool Endpoint::isLoopback() const { return ntohl(address) >> 24 == IN_LOOPBACKNET; }

std::string Endpoint::text() const {
  std::array<char, 256> name{};
  const bool isNamed = address == INADDR_ANY && ::gethostname(name.data(), name.size() - 1) == 0;
  return fmt::format("{}:{}", isNamed ? name.data() : host(), port);
}

bool isDottedAddress(const std::string& text) {
  in_addr address{};
  return ::inet_pton(AF_INET, text.c_str(), &address) == 1;
}

void requireFreeTcpPort(Endpoint endpoint) { bindSocket(endpoint, SOCK_STREAM); }

void knock(const Endpoint& endpoint) {
  const auto address = socketAddressOf(endpoint);
  std::ignore = ::connect(openSocket(SOCK_STREAM).get(), reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

UdpSocket::UdpSocket(const Endpoint& endpoint) : endpoint_(endpoint), socket_(bindSocket(endpoint_, SOCK_DGRAM)) {
  const int bytes = 1 << 20;  // Holds a burst while a plugin keeps the main thread.
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVBUF, &bytes, sizeof bytes);
}

UdpSocket::~UdpSocket() = default;

std::optional<UdpSocket::Packet> UdpSocket::receive(std::span<char> buffer) const {
  sockaddr_in from{};
  socklen_t size = sizeof from;
  const auto bytes =
      ::recvfrom(socket_.get(), buffer.data(), buffer.size(), 0, reinterpret_cast<sockaddr*>(&from), &size);
  if (bytes < 0) return {};
  return Packet{{from.sin_addr.s_addr, ntohs(from.sin_port)}, {buffer.data(), static_cast<std::size_t>(bytes)}};
}

void UdpSocket::send(const Endpoint& to, std::string_view bytes) const {
  const auto address = socketAddressOf(to);
  ::sendto(socket_.get(), bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

}  // namespace trimpot
