#include "surface/web_socket.h"

#include <civetweb.h>

#include <utility>

namespace trimpot::surface {
namespace {

constexpr std::size_t mostWaiting = 64, mostMessageBytes = 65536;
constexpr int finalBit = 0x80, opcodeBits = 0x0f;

}  // namespace

WebSocket::WebSocket(mg_connection* connection, std::function<void()> wake)
    : wake_(std::move(wake)), writer_([this, connection] { write(connection); }) {}

bool WebSocket::receive(int bits, std::string_view data) {
  const int opcode = bits & opcodeBits;
  if (opcode >= MG_WEBSOCKET_OPCODE_CONNECTION_CLOSE) return opcode != MG_WEBSOCKET_OPCODE_CONNECTION_CLOSE;
  if (partial_.size() + data.size() > mostMessageBytes) return false;
  partial_ += data;
  if (!(bits & finalBit)) return true;
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return isClosed_ || inbox_.size() < mostWaiting; });
  inbox_.push_back(std::exchange(partial_, ""));
  wake_();
  return !isClosed_;
}

void WebSocket::write(mg_connection* connection) {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return isClosed_ || !outbox_.empty(); });
    if (isClosed_) break;
    lock.unlock();  // Nobody touches the outbox until it is empty again.
    const bool isSent =
        mg_websocket_write(connection, MG_WEBSOCKET_OPCODE_TEXT, outbox_.data(), outbox_.size()) >= std::ssize(outbox_);
    lock.lock();
    outbox_.clear();
    if (isSent) continue;
    isClosed_ = true;
    return;
  }
  lock.unlock();
  // The browser's answer ends the reading thread's wait.
  mg_websocket_write(connection, MG_WEBSOCKET_OPCODE_CONNECTION_CLOSE, "", 0);
}

void WebSocket::close() {
  const std::scoped_lock lock(mutex_);
  isClosed_ = true;
  changed_.notify_all();
}

void WebSocket::finish() {
  close();
  wake_();
  writer_.join();
}

WebSocket::Arrivals WebSocket::take() {
  const std::scoped_lock lock(mutex_);
  if (inbox_.size() >= mostWaiting) changed_.notify_all();
  return {std::exchange(inbox_, {}), isClosed_};
}

bool WebSocket::isIdle() {
  const std::scoped_lock lock(mutex_);
  return outbox_.empty();
}

void WebSocket::send(std::string message) {
  const std::scoped_lock lock(mutex_);
  if (message.empty() || !outbox_.empty()) return;
  outbox_ = std::move(message);
  changed_.notify_all();
}

}  // namespace trimpot::surface
