#pragma once

#include "platform/socket.h"
#include "platform/waker.h"
#include "surface/web_session.h"
#include "surface/web_socket.h"

struct mg_context;

namespace trimpot::surface {

/// Serves the controller's page, and gives each browser that has the token a `WebSession`. [main]
class WebServer {
 public:
  /// Throws `InputError` if the port cannot be had.
  WebServer(SurfaceModel& model, RunLoop& loop, const Endpoint& endpoint);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer();

  /// With the token.
  std::string address() const;
  /// Sends what has changed. Call it often.
  void tick();
  /// Ends the browsers' gestures, and takes no more.
  void stop();
  /// Sends each its last message, and waits a moment for that to leave.
  void sayFarewell(const std::string& text);

 private:
  struct Client {
    std::shared_ptr<WebSocket> socket;
    std::unique_ptr<WebSession> session;
  };

  // [the server's threads]
  bool admits(mg_connection* connection) const;
  void servePage(mg_connection* connection) const;
  void open(mg_connection* connection);

  void start();
  void receive();

  SurfaceModel& model_;
  const Endpoint endpoint_;
  Endpoint bound_;  // With the port that it got.
  const std::string token_, nonce_;
  Waker waker_;
  RunLoop::Registration watch_;
  WebSession::Receipts receipts_;
  std::list<Client> clients_;

  mutable std::mutex mutex_;
  std::map<const mg_connection*, std::shared_ptr<WebSocket>> open_;
  std::vector<std::shared_ptr<WebSocket>> arrived_;
  bool isStopping_ = false;
  mg_context* server_ = nullptr;
};

}  // namespace trimpot::surface
