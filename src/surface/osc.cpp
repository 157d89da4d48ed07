#include "surface/osc.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "io/input_file.h"
#include "plugin/names.h"
#include "plugin/stand_ins.h"
#include "surface/osc_desk.h"

namespace trimpot::surface {
namespace {

constexpr std::size_t mostListeners = 32, parametersPerTick = 64, mostTextBytes = 1024;
constexpr int mostWarnings = 5;

Control plainControl(Address address) { return {address.plugin, {.parameter = raw(address.id)}}; }

}  // namespace

Osc::Osc(SurfaceModel& model, Send send, Warn warn)
    : Watcher(model),
      model_(model),
      send_(std::move(send)),
      warn_(std::move(warn)),
      tracker_(model),
      bank_(model, cells, [this] {
        tracker_.letGoOfAll();
        isPageStale_ = true;
      }) {}

std::string Osc::pathOf(Address address) const {
  if (address.plugin == Address::mixer) return pathInMixer(model_.desk().mixer(), address.id);
  const auto plugin = address.plugin > 0 ? fmt::format("/plugin/{}", address.plugin + 1) : "";
  return fmt::format("{}/param/{}", plugin, raw(address.id));
}

void Osc::valueChanged(Address address) {
  isPageStale_ = true;
  for (auto& [peer, listener] : listeners_) listener.stale.insert(address);
}

Osc::Listener& Osc::listenerAt(Peer peer) {
  if (!listeners_.contains(peer) && listeners_.size() == mostListeners) {
    listeners_.erase(std::ranges::min_element(
        listeners_, {}, [](const auto& entry) { return std::pair(entry.second.isSubscribed, entry.second.heardAt); }));
  }
  Listener& listener = listeners_.try_emplace(peer, Listener{peer}).first->second;
  listener.heardAt = model_.now();
  return listener;
}

void Osc::receive(Peer from, std::string_view packet) {
  const auto complain = [&](const InputError& error) {
    if (warnings_ < mostWarnings)
      warn_({Code::oscIgnored, fmt::format("OSC: {}{}", error.what(),
                                           ++warnings_ == mostWarnings ? " (no more of these are shown)" : "")});
  };
  try {
    for (const auto& message : readOsc(packet)) {
      if (message.path == "/error") continue;  // Or two programs that both answer so would never stop.
      if (message.path == "/unsubscribe") {
        const auto* port = std::get_if<double>(&message.argument);
        std::erase_if(listeners_, [&](const auto& entry) {
          return entry.first == from || (port && entry.first.host == from.host && entry.second.replyTo.port == *port);
        });
        continue;
      }
      Listener& listener = listenerAt(from);
      try {
        withPlace([&] { return quote(message.path); }, [&] { act(listener, message); });
      } catch (const InputError& error) {
        send_(listener.replyTo, writeOsc({"/error", error.what()}));
        complain(error);
      }
    }
  } catch (const InputError& error) {
    complain(error);
  }
}

void Osc::act(Listener& from, const OscMessage& message) {
  const auto& argument = message.argument;
  if (const auto* text = std::get_if<std::string>(&argument); text && text->size() > mostTextBytes) {
    fail("a text may be up to {} bytes", mostTextBytes);
  }
  if (workDesk(model_, message)) return;
  std::string_view rest = message.path;
  auto kind = takePart(rest);
  std::size_t plugin = 0;
  if (kind == "plugin") {
    plugin = placeIn(takePart(rest), model_.host().size(), "plugin");
    kind = takePart(rest);
  } else if (kind == "track") {
    const auto found = takeTrackPart(model_, rest);
    if (const auto* control = std::get_if<Control>(&found)) return work(from, *control, rest, argument);
    plugin = std::get<std::size_t>(found);
    kind = takePart(rest);
  }
  const auto name = takePart(rest);
  if (kind == "param") return work(from, controlFor(plugin, name), rest, argument);
  if (kind == "cell") return workCell(from, name, rest, argument);
  if (kind == "page") return turnPage(name, argument);
  if (kind == "subscribe") return subscribe(from, argument);
  if (kind != "function")
    fail(
        "there is no such address. Use /param/ID, /cell/N, /function/NAME, /track/NAME, /scene, /play, /page or "
        "/subscribe");
  const auto words = spellings<LayerFunction>();
  const auto function = static_cast<LayerFunction>(std::ranges::find(words, name) - words.begin());
  const auto* control = model_.withFunction(function, plugin);
  if (!control) fail("no layer has this function. `trimpot pages` lists them");
  work(from, *control, rest, argument);
}

Control Osc::controlFor(std::size_t plugin, std::string_view id) const {
  if (plugin >= model_.host().size()) fail("this run has no plugin. Use /track/NAME");
  Plugin& own = model_.host().plugin(plugin);
  const auto name = wholeIn(id) ? "id:" + std::string(id) : std::string(id.substr(0, mostTextBytes));
  const auto* parameter = wholeIn(id) ? own.find(ParamId{*wholeIn(id)}) : nullptr;
  return plainControl({plugin, parameter ? parameter->id : Names(own.info().name, own.parameters()).find(name).id});
}

void Osc::subscribe(Listener& from, const Argument& port) {
  if (!std::holds_alternative<std::monostate>(port)) {
    const double number = numberIn(port);
    if (number < 1 || number > UINT16_MAX) fail("{} is no port. Give a number from 1 to 65535", number);
    from.replyTo.port = static_cast<std::uint16_t>(number);
  }
  std::erase_if(listeners_,
                [&](const auto& entry) { return &entry.second != &from && entry.second.replyTo == from.replyTo; });
  from.isSubscribed = isPageStale_ = true;
  from.known.clear();
  for (std::size_t plugin = 0; plugin < model_.host().size(); ++plugin) {
    Plugin& own = model_.host().plugin(plugin);
    for (const auto& parameter : visibleParameters(own.parameters(), own.noteInput()))
      from.stale.insert({plugin, parameter.id});
  }
  if (!model_.firstPageOf(Address::mixer)) return;
  for (const auto& parameter : model_.desk().mixer().parameters()) from.stale.insert({Address::mixer, parameter.id});
}

void Osc::turnPage(std::string_view verb, const Argument& argument) {
  const auto* name = std::get_if<std::string>(&argument);
  if (verb == "next" || verb == "previous" || verb == "back") {
    if (argument == Argument(0.0)) return;  // A button's release.
    verb == "back" ? bank_.back() : bank_.step(verb == "next" ? 1 : -1);
  } else if (!verb.empty()) {
    fail("there is no such address. Use /page, /page/next, /page/previous or /page/back");
  } else if (!name) {
    bank_.open(placeIn(fmt::format("{}", numberIn(argument)), model_.pages().size(), "page"));
  } else if (!bank_.open(*name)) {
    fail("there is no page {}. `trimpot pages` lists them", quote(*name));
  }
}

void Osc::workCell(Listener& from, std::string_view number, std::string_view verb, const Argument& argument) {
  const auto place = placeIn(number, cells, "cell");
  const Strip& strip = bank_.strips()[place];
  const auto* control = verb == "/press" ? strip.pushed() : strip.turned(false);
  if (!control) return;
  if (control->layer.type == LayerType::link) {
    if (argument != Argument(0.0)) bank_.follow(*control);
    return;
  }
  work(from, *control, verb, argument);
  if (verb.empty() && std::holds_alternative<double>(argument)) {
    from.known[fmt::format("/cell/{}", place + 1)] = readingOf(model_, *control).position;
  }
}

void Osc::work(Listener& from, const Control& control, std::string_view verb, const Argument& argument) {
  const auto address = control.address();
  const auto* parameter = model_.parameter(control);
  if (!parameter) fail("its parameter has gone");
  if (std::holds_alternative<std::monostate>(argument) && (verb.empty() || verb == "/text")) {
    from.known.erase(pathOf(address));
    from.known.erase(pathOf(address) + "/text");
    from.stale.insert(address);
    return;
  }
  model_.requireSettable(address);
  if (const auto* text = std::get_if<std::string>(&argument); text && (verb.empty() || verb == "/text")) {
    tracker_.type(control, *text);
  } else if (verb.empty()) {
    const double position = numberIn(argument);
    if ((position < 0 || position > 1) && !parameter->flags.periodic) {
      fail("{:g} is outside 0 to 1. Send a normalised value, or the displayed one as a text", position);
    }
    tracker_.moveTo(control, position);
    from.known[pathOf(address)] = model_.host().value(address).value;
  } else if (verb == "/touch" || verb == "/press") {
    numberIn(argument) == 0 ? tracker_.letGo(address)
    : verb == "/touch"      ? tracker_.touch(control)
                            : tracker_.press(control);
  } else if (verb == "/turn") {
    tracker_.turn(control, numberIn(argument));
  } else if (verb == "/reset") {
    if (argument != Argument(0.0)) tracker_.reset(control);
  } else {
    fail("after a control come /text with a text, or /touch, /press, /turn or /reset with a number");
  }
}

void Osc::tell(Listener& listener, const std::string& path, const Argument& argument) {
  Argument& known = listener.known[path];
  const auto *before = std::get_if<double>(&known), *now = std::get_if<double>(&argument);
  if (known == argument || (before && now && std::abs(*before - *now) < 1e-6)) return;  // Plugins round to floats.
  known = argument;
  send_(listener.replyTo, writeOsc({path, argument}));
}

void Osc::tellOfParameters(Listener& listener) {
  for (std::size_t count = 0; count < parametersPerTick && !listener.stale.empty(); ++count) {
    const auto next = listener.stale.upper_bound(listener.resumeAt);
    const auto address = listener.stale.extract(next == listener.stale.end() ? listener.stale.begin() : next).value();
    listener.resumeAt = address;
    const auto* parameter = model_.parameter(address);
    if (!parameter || parameter->flags.hidden) continue;
    const auto path = pathOf(address);
    if (listener.isSubscribed) tell(listener, path + "/name", parameter->name);
    tell(listener, path, model_.host().value(address).value);
    tell(listener, path + "/text", readingOf(model_, plainControl(address)).text());
  }
}

std::vector<OscMessage> Osc::pageMessages() const {
  std::vector<OscMessage> messages{{"/page", static_cast<int>(bank_.page() + 1)},
                                   {"/page/count", static_cast<int>(model_.pages().size())},
                                   {"/page/name", bank_.sheet().page.name}};
  for (int number = 1; const Strip& strip : bank_.strips()) {
    const auto path = fmt::format("/cell/{}", number++);
    const auto read = [&](const Control* control) { return control ? readingOf(model_, *control) : Reading(); };
    const auto *face = strip.face(), *turned = strip.turned(false);
    const auto titles = face ? titlesOf(model_, *face) : std::vector<std::string>();
    messages.push_back({path, read(turned ? turned : face).position});
    messages.push_back({path + "/title", titles.empty() ? "" : titles.front()});
    messages.push_back({path + "/text", read(face).text()});
    messages.push_back({path + "/lit", read(strip.pushed()).isLit() ? 1 : 0});
  }
  return messages;
}

void Osc::tick() {
  tracker_.expire();
  constexpr double deskInterval = 0.1;
  std::vector<OscMessage> page, desk;
  if (!listeners_.empty() && model_.host().desk() && model_.now() >= deskDue_) {
    deskDue_ = model_.now() + deskInterval;
    desk = deskMessages(model_);
  }
  for (auto& [peer, listener] : listeners_) {
    for (const auto& [path, argument] : desk) {
      if (listener.isSubscribed) tell(listener, path, argument);
    }
    if (isPageStale_ && listener.isSubscribed) {
      if (page.empty()) page = pageMessages();
      for (const auto& [path, argument] : page) tell(listener, path, argument);
    }
    tellOfParameters(listener);
  }
  isPageStale_ = false;
}

}  // namespace trimpot::surface
