#include "surface/surfaces.h"

#include <charconv>

#include "base/text.h"
#include "io/input_file.h"
#include "report/pages.h"
#include "surface/gain_travel.h"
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

std::set<std::uint32_t> resolveSenders(const std::vector<std::string>& lists) {
  std::set<std::uint32_t> addresses;
  for (const auto& list : lists) {
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
      end = list.find(',', start);
      const std::string host(trim(list.substr(start, end - start)));
      const auto endpoint = host.empty() ? std::nullopt : Endpoint::resolve(host, 0);
      if (!endpoint || endpoint->address == 0)
        fail("{} is no sender. Give IPv4 addresses or host names, with no port, such as 192.168.1.20", quote(host));
      addresses.insert(endpoint->address);
    }
  }
  return addresses;
}

constexpr int tickMilliseconds = 25;
// A browser shows them at once; the others take them eight at a time.
constexpr int generatedCells = 24;

void giveGainsTravel(Plugin& plugin, std::vector<Page>& pages) {
  for (Page& page : pages) {
    for (Cell& cell : page.cells) {
      for (Layer& layer : cell.layers) layer.curve = gainTravel(plugin, *plugin.find(ParamId{*layer.parameter}));
    }
  }
}

// A layout that was good at the start must not end the run when the plugin's parameters change under it.
SurfaceModel::FindPages pageFinder(SurfaceHost& host, const Options& options, const Warn& warn) {
  return [&host, options, warn, found = std::map<std::size_t, std::vector<Page>>()](std::size_t plugin) mutable {
    const PageRequest request{.layoutFile = plugin < options.layouts.size() ? options.layouts[plugin] : "",
                              .remote = options.mackie ? "Mackie Control" : ""};
    if (found.contains(plugin)) return found[plugin];
    if (!options.any() && request.layoutFile.empty()) return std::vector<Page>();  // Nobody would see their faults.
    auto [source, file, layout] = findPages(host.plugin(plugin), request, warn, generatedCells);
    auto& pages = layout.pages;
    if (file.empty() && !source.ends_with("-xml")) giveGainsTravel(host.plugin(plugin), pages);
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
    model.takeLevels();
    if (mackie) mackie->tick();
    if (osc) osc->tick();
    if (web) web->tick();
  }
};

Surfaces::Surfaces(SurfaceHost& host, RunLoop& loop, const Options& options, SendMidi toMackie, const Warn& warn)
    : parts_(std::make_unique<Parts>(host, pageFinder(host, options, warn))) {
  auto& parts = *parts_;
  if (!options.osc.empty()) {
    const auto senders =
        withPlace([] { return option("osc_from"); }, [&] { return resolveSenders(options.oscSenders); });
    withPlace([] { return option("osc"); },
              [&] { parts.osc.emplace(parts.model, loop, parseEndpoint(options.osc), senders, warn); });
    if (senders.empty() && !parts.osc->endpoint().isLoopback()) {
      warn({Code::oscOpen,
            say("OSC has no password, so anyone who reaches {} can move the controls. Name those who may in {}",
                parts.osc->endpoint().text(), option("osc_from"))});
    }
  }
  if (!options.web.empty()) {
    withPlace([] { return option("web"); }, [&] { parts.web.emplace(parts.model, loop, parseEndpoint(options.web)); });
  }
  if (!options.any() && !options.layouts.empty())
    warn({Code::optionUnused, say("{}: there is no surface to show it on. Give {}, {} or {}", option("layout"),
                                  option("web"), option("osc"), option("mackie"))});
  if (options.mackie) parts.mackie.emplace(parts.model, std::move(toMackie));
  parts.timer = loop.every(tickMilliseconds, [&parts] { parts.tick(); });
}

Surfaces::~Surfaces() = default;

void Surfaces::stop() {
  parts_->timer.reset();
  parts_->mackie.reset();
  parts_->osc.reset();
  if (parts_->web) parts_->web->stop();
}

void Surfaces::sayFarewell(const std::string& text) {
  stop();
  if (parts_->web) parts_->web->sayFarewell(text);
}

std::string Surfaces::webAddress() const { return parts_->web ? parts_->web->address() : ""; }
std::string Surfaces::oscAddress() const { return parts_->osc ? "osc.udp://" + parts_->osc->endpoint().text() : ""; }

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
