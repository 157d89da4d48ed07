#include "surface/osc_socket.h"

namespace trimpot::surface {

OscSocket::OscSocket(SurfaceModel& model, RunLoop& loop, const Endpoint& endpoint, std::set<std::uint32_t> senders,
                     const Warn& warn)
    : socket_(endpoint),
      senders_(std::move(senders)),
      warn_(warn),
      osc_(
          model, [this](Osc::Peer to, const std::string& packet) { send(to, packet); }, warn),
      buffer_(UINT16_MAX),
      watch_(loop.watch(socket_.descriptor(), {.read = true}, [this](RunLoop::Readiness) { receive(); })) {}

void OscSocket::receive() {
  constexpr int mostAtOnce = 64;  // Then the rest of the loop has its turn.
  for (int count = 0; count < mostAtOnce; ++count) {
    const auto packet = socket_.receive(buffer_);
    if (!packet) return;
    if (senders_.empty() || senders_.contains(packet->from.address)) {
      osc_.receive({packet->from.address, packet->from.port}, packet->bytes);
    } else if (!std::exchange(hasRefused_, true)) {
      warn_({Code::oscIgnored, say("OSC: {} is not in {}, so what it sends is ignored (no more of these are shown)",
                                   packet->from.host(), option("osc_from"))});
    }
  }
}

void OscSocket::send(Osc::Peer to, const std::string& packet) const {
  const Endpoint target{to.host, to.port};
  const bool isNear = endpoint().address == target.address || target.isLoopback();
  if (isNear && target.port == endpoint().port) return;  // Feedback to this very socket would be taken for moves.
  socket_.send(target, packet);
}

}  // namespace trimpot::surface
