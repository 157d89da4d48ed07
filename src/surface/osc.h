#pragma once

#include <set>

#include "surface/bank.h"
#include "surface/gesture_tracker.h"
#include "surface/osc_packet.h"

namespace trimpot::surface {

/// The OSC addresses of docs/surfaces.md, as datagrams in and out. [main]
class Osc : SurfaceModel::Watcher {
 public:
  struct Peer {
    std::uint32_t host = 0;
    std::uint16_t port = 0;
    auto operator<=>(const Peer&) const = default;
  };
  using Send = std::function<void(Peer, const std::string& packet)>;

  /// A message that cannot be used is answered with `/error`; the first few are also warned of.
  Osc(SurfaceModel& model, Send send, Warn warn);
  /// The gestures end while it can still be told of that.
  ~Osc() override { tracker_.letGoOfAll(); }

  void receive(Peer from, std::string_view packet);
  /// Sends what has changed. Call it often.
  void tick();

 private:
  static constexpr std::size_t cells = 8;
  using Argument = OscMessage::Argument;

  struct Listener {
    Peer replyTo;
    bool isSubscribed = false;
    double heardAt = 0;
    std::set<Address> stale;
    Address resumeAt;                       // So that a long backlog is served in turn.
    std::map<std::string, Argument> known;  // By path: what it was last sent, or sent us.
  };

  void valueChanged(Address address) override;
  Listener& listenerAt(Peer peer);
  void act(Listener& from, const OscMessage& message);
  void subscribe(Listener& from, const Argument& port);
  void turnPage(std::string_view verb, const Argument& argument);
  void workCell(Listener& from, std::string_view number, std::string_view verb, const Argument& argument);
  void work(Listener& from, const Control& control, std::string_view verb, const Argument& argument);
  std::string pathOf(Address address) const;
  Control controlFor(std::size_t plugin, std::string_view id) const;
  void tell(Listener& listener, const std::string& path, const Argument& argument);
  void tellOfParameters(Listener& listener);
  std::vector<OscMessage> pageMessages() const;

  SurfaceModel& model_;
  Send send_;
  Warn warn_;
  GestureTracker tracker_;  // One for all senders, since tools such as oscsend use a new port for each message.
  Bank bank_;
  std::map<Peer, Listener> listeners_;
  bool isPageStale_ = true;
  int warnings_ = 0;
  double deskDue_ = 0;
};

}  // namespace trimpot::surface
