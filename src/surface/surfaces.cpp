#include "surface/surfaces.h"

#include <charconv>

#include "io/input_file.h"
#include "report/pages.h"
#include "surface/mackie.h"
#include "surface/osc_socket.h"
#include "surface/web_server.h"

namespace trimpot::surface {
namespace {

// "PORT", which is on loopback, or "HOST:PORT".
Endpoint parseEndpoint(const std::string& text) {
  const auto colon = text.rfind(':');
  const auto host = colon == std::string::npos ? "127.0.0.1" : text.substr(0, colon);
  const auto digits = text.substr(colon + 1);
  std::uint16_t port = 0;
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), port);
  if (fault != std::errc() || *end != '\0') {
    fail("{} is no port. Give a number up to 65535, or HOST:PORT such as 0.0.0.0:8000", quote(digits));
  }
  if (const auto endpoint = Endpoint::resolve(host, port)) return *endpoint;
  fail("{} is no IPv4 host. Give an address of this machine, or 0.0.0.0 for all of them", quote(host));
}

constexpr int tickMilliseconds = 25;
// A browser shows them at once; the others take them eight at a time.
constexpr int generatedCells = 24;

// A layout that was good at the start must not end the run when the plugin's parameters change under it.
SurfaceModel::FindPages pageFinder(SurfaceHost& host, const Options& options, const Warn& warn) {
  return [&host, options, warn, found = std::map<std::size_t, std::vector<Page>>()](std::size_t plugin) mutable {
    const PageRequest request{.layoutFile = plugin < options.layouts.size() ? options.layouts[plugin] : "",
                              .remote = options.mackie ? "Mackie Control" : ""};
    if (found.contains(plugin)) return found[plugin];
    auto pages = findPages(host.plugin(plugin), request, warn, generatedCells).layout.pages;
    if (!request.layoutFile.empty()) found[plugin] = pages;
    return pages;
  };
}

}  // namespace

struct Surfaces::Parts {
  SurfaceModel model;
  std::optional<Mackie> mackie;
  std::optional<OscSocket> osc;
  std::optional<WebServer> web;
  RunLoop::Registration timer;

  Parts(SurfaceHost& host, SurfaceModel::FindPages findPages) : model(host, std::move(findPages)) {}

  void tick() {
    model.takeSuggestions();
    if (mackie) mackie->tick();
    if (osc) osc->tick();
    if (web) web->tick();
  }
};

Surfaces::Surfaces(SurfaceHost& host, RunLoop& loop, const Options& options, SendMidi toMackie, const Warn& warn)
    : parts_(std::make_unique<Parts>(host, pageFinder(host, options, warn))) {
  auto& parts = *parts_;
  if (!options.osc.empty()) {
    withPlace([] { return "--osc"; }, [&] { parts.osc.emplace(parts.model, loop, parseEndpoint(options.osc), warn); });
  }
  if (!options.web.empty()) {
    withPlace([] { return "--web"; }, [&] { parts.web.emplace(parts.model, loop, parseEndpoint(options.web)); });
  }
  if (options.mackie) parts.mackie.emplace(parts.model, std::move(toMackie));
  parts.timer = loop.every(tickMilliseconds, [&parts] { parts.tick(); });
}

Surfaces::~Surfaces() = default;

std::vector<std::string> Surfaces::announcements() const {
  std::vector<std::string> lines;
  if (parts_->web) lines.push_back("Web: " + parts_->web->address());
  if (parts_->osc) lines.push_back("OSC: osc.udp://" + parts_->osc->endpoint().text());
  return lines;
}

void Surfaces::fromMackie(std::span<const std::uint8_t> message) {
  if (parts_->mackie) parts_->mackie->receive(message);
}

void Surfaces::redrawMackie() {
  if (parts_->mackie) parts_->mackie->redraw();
}

void Surfaces::valueChanged(Address address) { parts_->model.valueChanged(address); }
void Surfaces::pluginChanged(std::size_t plugin, unsigned changes) { parts_->model.pluginChanged(plugin, changes); }
void Surfaces::automationChanged(Address address, AutomationState state) {
  parts_->model.automationChanged(address, state);
}

}  // namespace trimpot::surface
