#include "surface/endpoint.h"

#include <arpa/inet.h>
#include <netdb.h>

#include <array>
#include <charconv>
#include <cstring>

#include "base/fail.h"
#include "io/input_file.h"

namespace trimpot::surface {

Endpoint Endpoint::parse(const std::string& text) {
  const auto colon = text.rfind(':');
  const auto host = colon == std::string::npos ? "127.0.0.1" : text.substr(0, colon);
  const auto digits = text.substr(colon + 1);
  std::uint16_t port = 0;
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), port);
  if (fault != std::errc() || *end != '\0') {
    fail("{} is no port. Give a number up to 65535, or HOST:PORT such as 0.0.0.0:8000", quote(digits));
  }
  const addrinfo wanted{.ai_family = AF_INET};
  addrinfo* found = nullptr;
  if (::getaddrinfo(host.c_str(), nullptr, &wanted, &found) != 0) {
    fail("{} is no IPv4 host. Give an address of this machine, or 0.0.0.0 for all of them", quote(host));
  }
  Endpoint endpoint;
  std::memcpy(&endpoint.address, found->ai_addr, sizeof endpoint.address);
  ::freeaddrinfo(found);
  endpoint.address.sin_port = htons(port);
  return endpoint;
}

std::string Endpoint::host() const {
  std::array<char, INET_ADDRSTRLEN> text{};
  return ::inet_ntop(AF_INET, &address.sin_addr, text.data(), text.size());
}

std::string Endpoint::text() const {
  std::array<char, 256> name{};
  const bool isNamed = address.sin_addr.s_addr == INADDR_ANY && ::gethostname(name.data(), name.size() - 1) == 0;
  return fmt::format("{}:{}", isNamed ? name.data() : host(), port());
}

Descriptor Endpoint::bind(int type) {
  Descriptor socket(::socket(AF_INET, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  const int reuses = type == SOCK_STREAM;  // For UDP it would let two runs share a port.
  ::setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &reuses, sizeof reuses);
  auto* general = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (::bind(socket.get(), general, size) != 0) {
    const int cause = errno;
    fail("cannot listen on {}:{}: {}. Choose another {}", host(), port(), std::strerror(cause),
         cause == EADDRNOTAVAIL ? "address" : "port");
  }
  ::getsockname(socket.get(), general, &size);
  return socket;
}

}  // namespace trimpot::surface
