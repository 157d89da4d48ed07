#include "surface/web_server.h"

#include <civetweb.h>

#include <array>
#include <future>

#include "platform/process.h"

namespace trimpot::surface {
namespace {

// The files of src/surface/web as one document.
constexpr std::string_view page =
#include "web_page.inc"
    ;

// Each connection takes a thread. Those beyond the browsers' are for loading the page.
constexpr std::size_t mostBrowsers = 32;
constexpr const char* threads = "64";

std::string randomWord() {
  std::array<std::uint64_t, 2> bits{};
  fillRandomly(std::as_writable_bytes(std::span(bits)));
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

// Takes as long wherever the difference is.
bool isSecret(std::string_view given, std::string_view secret) {
  unsigned difference = given.size() != secret.size();
  for (std::size_t i = 0; i < std::min(given.size(), secret.size()); ++i) difference |= given[i] ^ secret[i];
  return difference == 0;
}

std::string headerOf(const mg_connection* connection, const char* name) {
  const char* value = mg_get_header(connection, name);
  return value ? value : "";
}

// Any other name is someone else's, pointed at this machine.
bool isLocalName(const std::string& host) {
  const auto name = host.substr(0, host.rfind(':'));
  return name == "localhost" || name == "[::1]" || isDottedAddress(name);
}

void respond(mg_connection* connection, int status, std::string_view type, std::string_view body,
             const std::string& headers = "") {
  const auto response = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: {}; charset=utf-8\r\nContent-Length: {}\r\nCache-Control: no-store\r\n"
      "Referrer-Policy: no-referrer\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n{}\r\n{}",
      status, mg_get_response_code_text(connection, status), type, body.size(), headers, body);
  mg_write(connection, response.data(), response.size());
}

WebServer& serverOf(const mg_connection* connection) {
  return *static_cast<WebServer*>(mg_get_user_data(mg_get_context(connection)));
}

WebSocket* socketOf(const mg_connection* connection) {
  return static_cast<WebSocket*>(mg_get_user_connection_data(connection));
}

}  // namespace

WebServer::WebServer(SurfaceModel& model, RunLoop& loop, const Endpoint& endpoint)
    : model_(model),
      endpoint_(endpoint),
      token_(randomWord()),
      nonce_(randomWord()),
      watch_(loop.watch(waker_.descriptor(), {.read = true}, [this](RunLoop::Readiness) { receive(); })) {
  requireFreeTcpPort(endpoint);  // The library would not say why it cannot.
  start();
}

void WebServer::start() {
  mg_callbacks callbacks{};
  callbacks.log_message = [](const mg_connection*, const char*) { return 1; };
  callbacks.begin_request = [](mg_connection* connection) {
    const auto& self = serverOf(connection);
    const auto* request = mg_get_request_info(connection);
    const std::string_view path = request->local_uri ? request->local_uri : "";
    if (!self.admits(connection)) return 1;
    if (path == "/socket") return 0;
    path == "/" ? self.servePage(connection) : respond(connection, 404, "text/plain", "There is no such page.\n");
    return 1;
  };
  const auto place = fmt::format("{}:{}", endpoint_.host(), endpoint_.port);
  // A browser that misses five pings has gone, and what it held is let go.
  std::array<const char*, 13> options{"listening_ports",
                                      place.c_str(),
                                      "num_threads",
                                      threads,
                                      "tcp_nodelay",
                                      "1",
                                      "request_timeout_ms",
                                      "10000",
                                      "websocket_timeout_ms",
                                      "2000",
                                      "enable_websocket_ping_pong",
                                      "yes",
                                      nullptr};
  server_ = mg_start(&callbacks, this, options.data());
  if (!server_) fail("cannot serve on {}. Choose another port", place);
  mg_server_port port{};
  mg_get_server_ports(server_, 1, &port);
  bound_ = endpoint_;
  bound_.port = static_cast<std::uint16_t>(port.port);
  mg_set_websocket_handler(
      server_, "/socket", nullptr, [](mg_connection* connection, void*) { serverOf(connection).open(connection); },
      [](mg_connection* connection, int bits, char* data, std::size_t size, void*) -> int {
        return socketOf(connection) && socketOf(connection)->receive(bits, {data, size});
      },
      [](const mg_connection* connection, void*) {
        auto& self = serverOf(connection);
        std::unique_lock lock(self.mutex_);
        const auto node = self.open_.extract(connection);
        lock.unlock();
        if (node) node.mapped()->finish();
      },
      nullptr);
}

WebServer::~WebServer() {
  {
    const std::scoped_lock lock(mutex_);
    isStopping_ = true;
    for (const auto& [connection, socket] : open_) socket->close();
  }
  clients_.clear();
  // The library would take up to two seconds to notice, unless a connection wakes it.
  const auto stopped = std::async(std::launch::async, mg_stop, server_);
  while (stopped.wait_for(std::chrono::milliseconds(5)) == std::future_status::timeout) knock(bound_);
}

std::string WebServer::address() const { return fmt::format("http://{}/?token={}", bound_.text(), token_); }

bool WebServer::admits(mg_connection* connection) const {
  const auto* request = mg_get_request_info(connection);
  const std::string_view query = request->query_string ? request->query_string : "";
  std::array<char, 64> token{};
  mg_get_var(query.data(), query.size(), "token", token.data(), token.size());
  const auto host = headerOf(connection, "Host"), origin = headerOf(connection, "Origin");
  const auto refuse = [&](int status, const char* reason) {
    respond(connection, status, "text/plain", reason);
    return false;
  };
  if (!isSecret(token.data(), token_))
    return refuse(403, "Open the whole address that trimpot printed, with its token.\n");
  const bool isOwnOrigin = origin.empty() || origin == "http://" + host || origin == "https://" + host;
  if (!isOwnOrigin || (endpoint_.isLoopback() && !isLocalName(host)))
    return refuse(403, "Only trimpot's own page may use this.\n");
  if (std::string_view(request->request_method) != "GET") return refuse(405, "Only GET is served.\n");
  const std::scoped_lock lock(mutex_);
  return open_.size() < mostBrowsers || refuse(503, "Too many browsers are connected. Close one.\n");
}

void WebServer::servePage(mg_connection* connection) const {
  std::string html(page);
  for (const std::string_view tag : {"<style", "<script"}) {
    html.insert(html.find(tag) + tag.size(), fmt::format(" nonce=\"{}\"", nonce_));
  }
  respond(connection, 200, "text/html", html,
          fmt::format("Content-Security-Policy: default-src 'none'; script-src 'nonce-{0}'; style-src 'nonce-{0}'; "
                      "connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'\r\n",
                      nonce_));
}

void WebServer::open(mg_connection* connection) {
  const std::scoped_lock lock(mutex_);
  mg_set_user_connection_data(connection, nullptr);
  if (isStopping_) return;
  const auto socket = std::make_shared<WebSocket>(connection, [this] { waker_.wake(); });
  mg_set_user_connection_data(connection, socket.get());
  open_[connection] = socket;
  arrived_.push_back(socket);
  waker_.wake();
}

void WebServer::receive() {
  waker_.clear();
  std::unique_lock lock(mutex_);
  auto arrived = std::exchange(arrived_, {});
  lock.unlock();
  for (auto& socket : arrived)
    clients_.push_back({std::move(socket), std::make_unique<WebSession>(model_, &receipts_)});
  clients_.remove_if([](const Client& client) {
    const auto [messages, isClosed] = client.socket->take();
    for (const auto& message : messages) client.session->receive(message);
    return isClosed;
  });
}

void WebServer::tick() {
  receive();
  for (const auto& [socket, session] : clients_) {
    session->tick();
    if (socket->isIdle()) socket->send(session->update(model_.outputLevels()));
  }
}

void WebServer::stop() {
  watch_.reset();
  for (Client& client : clients_) client.session.reset();
}

void WebServer::sayFarewell(const std::string& text) {
  constexpr double patience = 0.3;
  const auto awaitIdle = [&](double end) {
    while (secondsNow() < end &&
           !std::ranges::all_of(clients_, [](const Client& each) { return each.socket->isIdle(); }))
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  };
  awaitIdle(secondsNow() + patience);
  for (const Client& client : clients_) client.socket->send(farewellMessage(text));
  awaitIdle(secondsNow() + patience);
}

}  // namespace trimpot::surface
