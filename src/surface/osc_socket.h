#pragma once

#include "platform/socket.h"
#include "surface/osc.h"

namespace trimpot::surface {

/// `Osc` on a UDP port. [main]
class OscSocket {
 public:
  /// Throws `InputError` if the port cannot be had.
  OscSocket(SurfaceModel& model, RunLoop& loop, const Endpoint& endpoint, const Warn& warn);

  const Endpoint& endpoint() const { return socket_.endpoint(); }
  void tick() { osc_.tick(); }

 private:
  void receive();
  void send(Osc::Peer to, const std::string& packet) const;

  UdpSocket socket_;
  Osc osc_;
  std::vector<char> buffer_;
  RunLoop::Registration watch_;
};

}  // namespace trimpot::surface
