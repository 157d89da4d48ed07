#pragma once

#include <set>

#include "platform/socket.h"
#include "surface/osc.h"

namespace trimpot::surface {

/// `Osc` on a UDP port. [main]
class OscSocket {
 public:
  /// Throws `InputError` if the port cannot be had. If there are `senders`, packets from any other address are dropped.
  OscSocket(SurfaceModel& model, RunLoop& loop, const Endpoint& endpoint, std::set<std::uint32_t> senders,
            const Warn& warn);

  const Endpoint& endpoint() const { return socket_.endpoint(); }
  void tick() { osc_.tick(); }

 private:
  void receive();
  void send(Osc::Peer to, const std::string& packet) const;

  UdpSocket socket_;
  std::set<std::uint32_t> senders_;
  Warn warn_;
  bool hasRefused_ = false;
  Osc osc_;
  std::vector<char> buffer_;
  RunLoop::Registration watch_;
};

}  // namespace trimpot::surface
