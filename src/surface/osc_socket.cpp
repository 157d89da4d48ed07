#include "surface/osc_socket.h"

namespace trimpot::surface {

OscSocket::OscSocket(SurfaceModel& model, RunLoop& loop, const Endpoint& endpoint, const Warn& warn)
    : endpoint_(endpoint),
      socket_(endpoint_.bind(SOCK_DGRAM)),
      osc_(
          model, [this](Osc::Peer to, const std::string& packet) { send(to, packet); }, warn),
      buffer_(UINT16_MAX),
      watch_(loop.watch(socket_.get(), {.read = true}, [this](RunLoop::Readiness) { receive(); })) {
  const int bytes = 1 << 20;  // Holds a burst while a plugin keeps the main thread.
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVBUF, &bytes, sizeof bytes);
}

void OscSocket::receive() {
  constexpr int mostAtOnce = 64;  // Then the rest of the loop has its turn.
  for (int count = 0; count < mostAtOnce; ++count) {
    sockaddr_in from{};
    socklen_t size = sizeof from;
    const auto bytes =
        ::recvfrom(socket_.get(), buffer_.data(), buffer_.size(), 0, reinterpret_cast<sockaddr*>(&from), &size);
    if (bytes < 0) return;
    osc_.receive({from.sin_addr.s_addr, ntohs(from.sin_port)}, {buffer_.data(), static_cast<std::size_t>(bytes)});
  }
}

void OscSocket::send(Osc::Peer to, const std::string& packet) const {
  const sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(to.port), .sin_addr = {to.host}};
  const bool isNear = endpoint_.address.sin_addr.s_addr == to.host || Endpoint{address}.isLoopback();
  if (isNear && to.port == endpoint_.port()) return;  // Feedback to this very socket would be taken for moves.
  ::sendto(socket_.get(), packet.data(), packet.size(), 0, reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

}  // namespace trimpot::surface
