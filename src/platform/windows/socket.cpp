#include "platform/socket.h"

#include <winsock2.h>
#include <ws2tcpip.h>

#include <array>
#include <cstring>

#include "base/fail.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

void startWinsock() {
  WSADATA about{};
  ::WSAStartup(MAKEWORD(2, 2), &about);
}

sockaddr_in socketAddressOf(const Endpoint& endpoint) {
  sockaddr_in address{.sin_family = AF_INET, .sin_port = ::htons(endpoint.port)};
  address.sin_addr.s_addr = endpoint.address;
  return address;
}

// Closes it as a socket, and not as a handle.
class Socket {
 public:
  explicit Socket(int type) {
    startWinsock();
    socket_ = ::WSASocketW(AF_INET, type, 0, nullptr, 0, WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT);
    u_long yes = 1;
    ::ioctlsocket(socket_, FIONBIO, &yes);
  }
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;
  ~Socket() {
    if (socket_ != INVALID_SOCKET) ::closesocket(socket_);
  }

  SOCKET get() const { return socket_; }
  int release() { return static_cast<int>(std::exchange(socket_, INVALID_SOCKET)); }

  // Notes the port that it got.
  void bind(Endpoint& endpoint) const {
    auto address = socketAddressOf(endpoint);
    auto* general = reinterpret_cast<sockaddr*>(&address);
    int size = sizeof address;
    if (::bind(socket_, general, size) != 0) {
      const int cause = ::WSAGetLastError();
      fail("cannot listen on {}:{}: {}. Choose another {}", endpoint.host(), endpoint.port,
           cause == WSAEADDRINUSE ? "Address already in use" : win32::errorText(cause),
           cause == WSAEADDRNOTAVAIL ? "address" : "port");
    }
    ::getsockname(socket_, general, &size);
    endpoint.port = ::ntohs(address.sin_port);
  }

 private:
  SOCKET socket_;
};

}  // namespace

std::optional<Endpoint> Endpoint::resolve(const std::string& host, std::uint16_t port) {
  startWinsock();
  const addrinfo wanted{.ai_family = AF_INET};
  addrinfo* found = nullptr;
  // An empty name would stand for this machine.
  if (host.empty() || ::getaddrinfo(host.c_str(), nullptr, &wanted, &found) != 0) return {};
  sockaddr_in address{};
  std::memcpy(&address, found->ai_addr, sizeof address);
  ::freeaddrinfo(found);
  return Endpoint{address.sin_addr.s_addr, port};
}

std::string Endpoint::host() const {
  std::array<char, INET_ADDRSTRLEN> text{};
  return ::inet_ntop(AF_INET, &address, text.data(), text.size());
}

bool Endpoint::isLoopback() const { return ::ntohl(address) >> 24 == INADDR_LOOPBACK >> 24; }

std::string Endpoint::text() const {
  startWinsock();
  std::array<char, 256> name{};
  const bool isNamed = address == INADDR_ANY && ::gethostname(name.data(), name.size() - 1) == 0;
  return fmt::format("{}:{}", isNamed ? name.data() : host(), port);
}

bool isDottedAddress(const std::string& text) {
  in_addr address{};
  return ::inet_pton(AF_INET, text.c_str(), &address) == 1;
}

void requireFreeTcpPort(Endpoint endpoint) { Socket(SOCK_STREAM).bind(endpoint); }

void knock(const Endpoint& endpoint) {
  const auto address = socketAddressOf(endpoint);
  [[maybe_unused]] const int ignored =
      ::connect(Socket(SOCK_STREAM).get(), reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

UdpSocket::UdpSocket(const Endpoint& endpoint)
    : endpoint_(endpoint), arrivals_(win32::own(::CreateEventW(nullptr, TRUE, FALSE, nullptr))) {
  Socket socket(SOCK_DGRAM);
  socket.bind(endpoint_);
  const int bytes = 1 << 20;  // Holds a burst while a plugin keeps the main thread.
  ::setsockopt(socket.get(), SOL_SOCKET, SO_RCVBUF, reinterpret_cast<const char*>(&bytes), sizeof bytes);
  ::WSAEventSelect(socket.get(), win32::handleOf(arrivals_), FD_READ);
  socket_ = Descriptor(socket.release());
}

UdpSocket::~UdpSocket() { ::closesocket(socket_.release()); }

std::optional<UdpSocket::Packet> UdpSocket::receive(std::span<char> buffer) const {
  WSANETWORKEVENTS cleared{};
  ::WSAEnumNetworkEvents(socket_.get(), win32::handleOf(arrivals_), &cleared);  // A read sets it again if more waits.
  sockaddr_in from{};
  int size = sizeof from, bytes = 0;
  // That a packet of ours found nobody listening is told here too.
  do {
    bytes = ::recvfrom(socket_.get(), buffer.data(), static_cast<int>(buffer.size()), 0,
                       reinterpret_cast<sockaddr*>(&from), &size);
  } while (bytes < 0 && ::WSAGetLastError() == WSAECONNRESET);
  if (bytes < 0) return {};
  return Packet{{from.sin_addr.s_addr, ::ntohs(from.sin_port)}, {buffer.data(), static_cast<std::size_t>(bytes)}};
}

void UdpSocket::send(const Endpoint& to, std::string_view bytes) const {
  const auto address = socketAddressOf(to);
  ::sendto(socket_.get(), bytes.data(), static_cast<int>(bytes.size()), 0, reinterpret_cast<const sockaddr*>(&address),
           sizeof address);
}

}  // namespace trimpot
