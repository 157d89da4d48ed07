#include "surface/web_session.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "surface/titles.h"
#include "surface/travel.h"

namespace trimpot::surface {

using nlohmann::json;

// Keeps the library, which is slow to compile, out of the header.
struct WebSession::Json {
  json value;
};

namespace {

constexpr std::size_t mostFound = 48, mostCells = 256, mostLanes = 12, mostRequestBytes = 4096;
constexpr double recordingSpan = 30, recordingPeriod = 0.2;

double rounded(double number) { return std::round(number * 1e5) / 1e5; }

// The browser shows the first that fits.
std::vector<std::string> inAllLengths(std::vector<std::string> titles) {
  std::ranges::stable_sort(titles, std::greater(), [](const std::string& title) { return displayWidth(title); });
  const auto given = titles;
  for (const std::size_t width : {24, 18, 12}) {
    if (!given.empty() && displayWidth(given.back()) > width) titles.push_back(fitTitle(given, width));
  }
  return titles;
}

json pagesOf(const SurfaceModel& model) {
  json plugins = json::array(), pages = json::array();
  for (std::size_t i = 0; i < model.host().size(); ++i) plugins.push_back(model.host().plugin(i).info().name);
  for (const auto& [plugin, page] : model.pages()) {
    const auto strip = page.cells.empty() ? Strip() : stripOf(model, plugin, page.cells.front());
    const auto titles = strip.face() ? titlesOf(model, *strip.face()) : std::vector<std::string>();
    pages.push_back(json::array({plugin, page.section, page.name, titles.empty() ? "" : titles.front()}));
  }
  return {{"plugins", plugins}, {"pages", pages}};
}

// A lane's points within one column of the plot come down to the first and the last.
json pointsOf(const std::vector<RecordingView::Point>& points) {
  const auto column = [&](std::size_t i) { return std::floor(points[i].seconds * 400 / recordingSpan); };
  json flat = json::array();
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && i + 1 < points.size() && column(i - 1) == column(i + 1)) continue;
    flat.push_back(rounded(points[i].seconds));
    flat.push_back(rounded(points[i].value.value));
  }
  return flat;
}

json recordingOf(const SurfaceModel& model, RecordingView view) {
  std::erase_if(view.lanes, [](const auto& lane) { return lane.points.empty(); });
  const auto count = view.lanes.size();
  if (count > mostLanes) {
    std::ranges::stable_sort(view.lanes, std::greater(), [](const auto& lane) { return lane.points.back().seconds; });
    view.lanes.resize(mostLanes);
    std::ranges::sort(view.lanes, {}, &RecordingView::Lane::address);
  }
  json lanes = json::array();
  for (const auto& [address, points] : view.lanes) {
    if (const auto* parameter = model.parameter(address)) {
      lanes.push_back({{"name", parameter->path()}, {"points", pointsOf(points)}});
    }
  }
  return {{"file", view.file},     {"mode", view.mode}, {"seconds", view.seconds},
          {"span", recordingSpan}, {"count", count},    {"lanes", lanes}};
}

}  // namespace

WebSession::WebSession(SurfaceModel& model)
    : Watcher(model), model_(model), tracker_(model), bank_(model, mostCells, [this] { hasBankChanged_ = true; }) {}

void WebSession::valueChanged(Address address) {
  if (!isViewStale_) stale_.insert(address);
}

void WebSession::viewChanged() {
  tracker_.letGoOfAll();
  shown_.clear();
  ++serial_;
  isViewStale_ = true;
  hasBankChanged_ = false;
}

void WebSession::receive(std::string_view text) {
  try {
    if (text.size() > mostRequestBytes) fail("a message may be up to {} bytes", mostRequestBytes);
    act({json::parse(text)});
  } catch (const json::exception&) {
    error_ = "the page sent a message that trimpot does not understand. Load it again";
  } catch (const InputError& error) {
    error_ = error.what();
  }
}

void WebSession::act(const Json& message) {
  const json& fields = message.value;
  const auto verb = fields.at("do").get<std::string>();
  const auto place = [&](const char* name) {
    return fields.at(name).is_number_unsigned() ? fields[name].get<std::size_t>() : SIZE_MAX;
  };
  if (verb == "search") {
    query_ = trim(fields.at("text").get<std::string>());
    viewChanged();
  } else if (verb == "open" || verb == "next" || verb == "previous" || verb == "back") {
    verb == "open" ? bank_.open(place("page")) : verb == "back" ? bank_.back() : bank_.step(verb == "next" ? 1 : -1);
    if (!std::exchange(query_, "").empty() || hasBankChanged_) viewChanged();
  } else if (fields.at("view") == serial_) {
    if (place("control") >= shown_.size()) fail("there is no such control. Load the page again");
    work(verb, shown_[place("control")], message);
  }
}

void WebSession::work(const std::string& verb, Shown& shown, const Json& message) {
  const json& fields = message.value;
  const Control& control = shown.control;
  if (control.layer.type == LayerType::link) {
    if (verb == "press" && bank_.follow(control)) viewChanged();
  } else if (verb == "move") {
    tracker_.moveTo(control, fields.at("to").get<double>());
    if (shown.reading) shown.reading->position = readingOf(model_, control).position;
  } else if (verb == "turn") {
    tracker_.turn(control, fields.at("by").get<double>());
  } else if (verb == "type") {
    tracker_.type(control, fields.at("text").get<std::string>());
  } else if (verb == "touch") {
    tracker_.touch(control);
  } else if (verb == "press") {
    tracker_.press(control);
  } else if (verb == "reset") {
    tracker_.reset(control);
  } else if (verb == "release") {
    tracker_.letGo(control.address());
    shown.reading.reset();  // The browser ignored other hands while it held the control.
    stale_.insert(control.address());
  } else {
    fail("there is no such action. Load the page again");
  }
}

WebSession::Json WebSession::describe(const Control& control, const char* role) {
  const Layer& layer = control.layer;
  json fields{{"index", shown_.size()},
              {"role", role},
              {"type", spelling(layer.type)},
              {"titles", inAllLengths(titlesOf(model_, control))},
              {"led", spelling(ledStyleOf(layer))},
              {"switch", spelling(layer.switchStyle)},
              {"function", spelling(layer.function)},
              {"turns", layer.turnsPerFullRange},
              {"live", isLive(model_, control)}};
  if (const auto* parameter = model_.parameter(control)) {
    const Travel travel(layer, *parameter);
    fields["id"] = raw(parameter->id);
    fields["name"] = parameter->name;
    fields["detents"] = travel.detents();
    fields["endless"] = travel.isEndless();
  }
  shown_.push_back({control});
  return {fields};
}

WebSession::Json WebSession::view() {
  json cells = json::array();
  const auto add = [&](const Strip& strip, const std::string& group) {
    json controls = json::array(), face;
    const auto place = [&](const Control& control, const char* role) {
      if (&control == strip.face()) face = shown_.size();
      controls.push_back(describe(control, role).value);
    };
    for (const auto& [control, role] : {std::pair(&strip.knob, "knob"),
                                        {&strip.ring, "ring"},
                                        {&strip.fader, "fader"},
                                        {&strip.meter, "meter"},
                                        {&strip.pressedKnob, "pressedKnob"},
                                        {&strip.switchKnob, "switchKnob"},
                                        {&strip.link, "link"},
                                        {&strip.display, "display"}}) {
      if (*control) place(**control, role);
    }
    for (const auto& button : strip.buttons) place(button, "button");
    for (const auto& other : strip.others) place(other, "other");
    cells.push_back({{"group", group}, {"face", face}, {"controls", controls}});
  };
  const auto& page = bank_.sheet().page;
  bool hasMore = false;
  if (query_.empty()) {
    for (std::size_t i = 0; i < mostCells && bank_.firstCell() + i < page.cells.size(); ++i) {
      add(bank_.strips()[i], page.cells[bank_.firstCell() + i].group);
    }
  } else {
    const auto found = search(model_, query_, mostFound + 1);
    hasMore = found.size() > mostFound;
    for (const auto& control : std::span(found).first(std::min(found.size(), mostFound))) {
      const auto& group = model_.parameter(control)->group;
      const auto& plugin = model_.host().plugin(control.plugin).info().name;
      add(stripOf(model_, control.plugin, {{control.layer}}), model_.host().size() == 1 ? group
                                                              : group.empty()           ? plugin
                                                                                        : plugin + '/' + group);
    }
  }
  return {{{"serial", serial_}, {"page", bank_.page()}, {"query", query_}, {"more", hasMore}, {"cells", cells}}};
}

WebSession::Json WebSession::values() {
  json changes = json::array();
  for (std::size_t index = 0; index < shown_.size(); ++index) {
    auto& [control, known] = shown_[index];
    if (known && !stale_.contains(control.address())) continue;
    const auto reading = readingOf(model_, control);
    if (reading == known) continue;
    json change{{"index", index}, {"texts", reading.texts}, {"automation", static_cast<int>(reading.automation)}};
    if (!known || std::abs(known->position - reading.position) > 1e-6) change["position"] = reading.position;
    changes.push_back(std::move(change));
    known = reading;
  }
  stale_.clear();
  return {changes};
}

std::string WebSession::update(std::span<const float> peaks) {
  json all = json::object();
  // A drag goes on to its end, even if it makes the plugin rename its parameters or suggest a page.
  if (hasBankChanged_ && !tracker_.isHolding()) viewChanged();
  if (isViewStale_ && std::exchange(arePagesStale_, false)) all["chain"] = pagesOf(model_);
  if (std::exchange(isViewStale_, false)) all["view"] = view().value;
  if (auto changes = values().value; !changes.empty()) all["values"] = std::move(changes);
  if (!error_.empty()) all["error"] = std::exchange(error_, "");
  if (!std::ranges::equal(peaks, peaks_)) {
    peaks_.assign(peaks.begin(), peaks.end());
    all["peaks"] = peaks_;
  }
  if (model_.now() >= recordingDue_) {
    recordingDue_ = model_.now() + recordingPeriod;
    if (auto recording = model_.host().recording(recordingSpan))
      all["recording"] = recordingOf(model_, std::move(*recording));
  }
  return all.empty() ? "" : all.dump(-1, ' ', false, json::error_handler_t::replace);
}

}  // namespace trimpot::surface
