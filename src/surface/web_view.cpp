#include "surface/web_view.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "surface/travel.h"

namespace trimpot::surface {

using nlohmann::json;

namespace {

constexpr std::size_t mostFound = 48, mostLanes = 12;
constexpr double recordingSpan = 30;

double rounded(double number) { return std::round(number * 1e5) / 1e5; }

std::string longestTitleOf(const SurfaceModel& model, const Control& control) {
  const auto titles = titlesOf(model, control);
  return titles.empty()
             ? ""
             : *std::ranges::max_element(titles, {}, [](const std::string& title) { return displayWidth(title); });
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

}  // namespace

json pagesOf(const SurfaceModel& model) {
  json plugins = json::array(), pages = json::array();
  for (std::size_t i = 0; i < model.host().size(); ++i) plugins.push_back(model.nameOf(i));
  for (const auto& [plugin, page] : model.pages()) {
    if (plugin == Address::mixer) break;
    const auto strip = page.cells.empty() ? Strip() : stripOf(model, plugin, page.cells.front());
    pages.push_back(
        json::array({plugin, page.section, page.name, strip.face() ? longestTitleOf(model, *strip.face()) : ""}));
  }
  json chain{{"plugins", plugins}, {"pages", pages}};
  if (model.firstPageOf(Address::mixer)) chain["project"] = model.nameOf(Address::mixer);
  return chain;
}

json recordingOf(const SurfaceModel& model) {
  auto recording = model.host().recording(recordingSpan);
  if (!recording) return {};
  RecordingView& view = *recording;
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

json WebView::describe(const Control& control, const char* role) {
  const Layer& layer = control.layer;
  json fields{{"index", shown_.size()},
              {"role", role},
              {"type", spelling(layer.type)},
              {"title", longestTitleOf(model_, control)},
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
  const bool isPlain = layer.valueDisplays.empty() && layer.curve.values.empty();
  for (const Choice& choice :
       shown_.emplace_back(Shown{control, isPlain ? listOf(model_, control) : std::vector<Choice>()}).choices)
    fields["choices"].push_back(choice.text);
  return fields;
}

json WebView::cellOf(const Strip& strip, const std::string& group) {
  json controls = json::array(), face;
  const auto place = [&](const Control& control, const char* role) {
    if (&control == strip.face()) face = shown_.size();
    controls.push_back(describe(control, role));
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
  return {{"group", group}, {"face", face}, {"controls", controls}};
}

json WebView::inMixer(ParamId id) {
  const MixerMap& map = model_.desk().mixer();
  json fields = describe({Address::mixer, map.layerOf(id)}, "mixer");
  fields["label"] = map.find(id)->group + ' ' + map.keyOf(id);
  fields["fixed"] = map.knob(id).fixed;
  return fields;
}

json WebView::insertOf(const MixerMap::Insert& insert) {
  json fields{{"name", insert.name},
              {"loaded", insert.plugin.has_value()},
              {"bypass", inMixer(insert.bypass)},
              {"mix", inMixer(insert.mix)}};
  if (const auto page = insert.plugin ? model_.firstPageOf(*insert.plugin) : std::nullopt) fields["page"] = *page;
  return fields;
}

json WebView::mixer() {
  json tracks = json::array();
  for (const auto& [name, gain, pan, mute, solo, sends, inserts] : model_.desk().mixer().channels()) {
    json track{{"name", name},          {"gain", inMixer(gain)},  {"pan", inMixer(pan)},     {"mute", inMixer(mute)},
               {"solo", inMixer(solo)}, {"sends", json::array()}, {"inserts", json::array()}};
    for (const ParamId send : sends) track["sends"].push_back(inMixer(send));
    for (const auto& insert : inserts) track["inserts"].push_back(insertOf(insert));
    tracks.push_back(std::move(track));
  }
  return tracks;
}

json WebView::page(const Bank& bank) {
  const auto& [plugin, page] = bank.sheet();
  json view{{"cells", json::array()}};
  if (plugin == Address::mixer) view["mixer"] = mixer();
  if (plugin == Address::mixer || model_.pages().empty()) return view;
  for (std::size_t i = 0; i < mostCells && bank.firstCell() + i < page.cells.size(); ++i)
    view["cells"].push_back(cellOf(bank.strips()[i], page.cells[bank.firstCell() + i].group));
  if (!model_.host().desk()) return view;
  for (const auto& channel : model_.desk().mixer().channels()) {
    const auto insert = std::ranges::find(channel.inserts, plugin, &MixerMap::Insert::plugin);
    if (insert != channel.inserts.end()) view["insert"] = insertOf(*insert);
  }
  if (model_.host().size() > 1) view["insert"]["owner"] = model_.nameOf(plugin);
  for (const Program& program : model_.desk().programs(plugin)) view["insert"]["programs"].push_back(program.name);
  return view;
}

json WebView::found(const std::string& query) {
  json cells = json::array();
  const auto found = search(model_, query, mostFound + 1);
  for (const auto& control : std::span(found).first(std::min(found.size(), mostFound))) {
    const auto& group = model_.parameter(control)->group;
    const auto plugin = model_.nameOf(control.plugin);
    cells.push_back(cellOf(stripOf(model_, control.plugin, {{control.layer}}), model_.host().size() == 1 ? group
                                                                               : group.empty()           ? plugin
                                                                                               : plugin + '/' + group));
  }
  return {{"more", found.size() > mostFound}, {"cells", cells}};
}

json WebView::values() {
  json changes = json::array();
  for (std::size_t index = 0; index < shown_.size(); ++index) {
    auto& [control, choices, known] = shown_[index];
    if (known && !stale_.contains(control.address())) continue;
    const auto reading = readingOf(model_, control);
    if (reading == known) continue;
    json change{{"index", index}, {"texts", reading.texts}, {"automation", static_cast<int>(reading.automation)}};
    if (!known || std::abs(known->position - reading.position) > 1e-6) change["position"] = reading.position;
    if (!choices.empty()) {
      const auto distance = [value = model_.host().value(control.address())](const Choice& each) {
        return std::abs(each.value.value - value.value);
      };
      change["choice"] = std::ranges::min_element(choices, {}, distance) - choices.begin();
    }
    changes.push_back(std::move(change));
    known = reading;
  }
  stale_.clear();
  return changes;
}

}  // namespace trimpot::surface
