#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

struct mg_connection;

namespace trimpot::surface {

/// One open WebSocket, between the server's threads and the main thread. The main thread never waits for the network.
class WebSocket {
 public:
  /// [its reading thread] `wake` has the main thread look at it.
  WebSocket(mg_connection* connection, std::function<void()> wake);

  /// [its reading thread] Takes a frame; false ends the connection. It waits while the main thread is far behind.
  bool receive(int bits, std::string_view data);
  /// [its reading thread] Before the connection is freed.
  void finish();

  /// [main]
  struct Arrivals {
    std::vector<std::string> messages;
    bool isClosed = false;
  };
  Arrivals take();
  /// [main] Whether the last message has left.
  bool isIdle();
  void send(std::string message);
  /// [any thread] Nothing more is read or written.
  void close();

 private:
  void write(mg_connection* connection);

  std::function<void()> wake_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::string> inbox_;
  std::string partial_, outbox_;
  bool isClosed_ = false;
  std::thread writer_;
};

}  // namespace trimpot::surface
