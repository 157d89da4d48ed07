#include "report/json.h"

#include <nlohmann/json.hpp>

#include "base/input_limits.h"
#include "project/options.h"
#include "report/description_text.h"

namespace trimpot {
namespace {

using Json = nlohmann::ordered_json;

// A path may be any bytes.
std::string printed(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

Json jsonOf(const PluginInfo& plugin) {
  return {{"name", plugin.name},       {"format", plugin.format},     {"id", plugin.id},    {"vendor", plugin.vendor},
          {"version", plugin.version}, {"category", plugin.category}, {"path", plugin.path}};
}

Json jsonOf(const Description::Entry& entry) {
  const Parameter& parameter = entry.parameter;
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(18);
  json["id"] = raw(parameter.id);
  json["name"] = parameter.name;
  json["short_name"] = parameter.shortName;
  if (!parameter.symbol.empty()) json["symbol"] = parameter.symbol;
  json["group"] = parameter.group;
  json["units"] = parameter.units;
  json["steps"] = parameter.steps;
  json["choices"] = entry.choices;
  json["flags"] = wordsOf(parameter.flags);
  json["normalized"] = entry.value.value;
  json["text"] = entry.shown;
  json["min_text"] = entry.minShown;
  json["max_text"] = entry.maxShown;
  json["default_normalized"] = parameter.initial.value;
  json["default_text"] = entry.defaultShown;
  json["quarter_texts"] = entry.quartersShown;
  json["min_plain"] = entry.minPlain;
  json["max_plain"] = entry.maxPlain;
  return json;
}

std::string hexOf(const std::string& bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string hex;
  for (const unsigned char byte : bytes) hex += {digits[byte >> 4], digits[byte & 15]};
  return hex;
}

Json jsonOf(const std::optional<State>& state) {
  if (!state || state->main.size() + state->controller.size() > limits::snapshotStateBytes) return {};
  return {{"main", hexOf(state->main)}, {"controller", hexOf(state->controller)}};
}

Json jsonOf(const Buses& buses) {
  Json json = Json::array();
  for (const auto& [direction, list] : {std::pair("input", &buses.inputs), std::pair("output", &buses.outputs)}) {
    for (int index = 0; const Bus& bus : *list) {
      json.push_back({{"direction", direction},
                      {"index", index++},
                      {"name", bus.name},
                      {"channels", bus.channels},
                      {"main", bus.isMain},
                      {"midi_channels", midiChannelsOf(bus.midiChannels)}});
    }
  }
  return json;
}

void addNoteInput(Json& json, const NoteInput& input) {
  json["takes_notes"] = input.exists();
  json["midi_mappings"] = Json::array();
  for (const auto& mapping : input.mappings) {
    json["midi_mappings"].push_back({{"channel", mapping.channel + 1},
                                     {"controller", controllerName(mapping.number)},
                                     {"parameter", raw(mapping.parameter)}});
  }
  json["note_expressions"] = Json::array();
  json["physical_mapping"] = Json::object();
  for (const auto& expression : input.expressions) {
    json["note_expressions"].push_back(
        {{"id", expression.id}, {"name", expression.name}, {"units", expression.units()}});
    for (std::size_t i = 0; i < dimensionNames.size(); ++i) {
      if (input.physical[i] == expression.id) json["physical_mapping"][dimensionNames[i]] = expression.name;
    }
  }
}

// What cannot be measured is printed as null.
void addLevel(Json& json, const std::optional<Report::Level>& level) {
  if (level) json.update({{"lufs", level->lufs}, {"true_peak", level->truePeak}, {"gain_db", level->gain}});
}

Json pluginsOf(const Report& report) {
  Json plugins = Json::array();
  for (const auto& entry : report.plugins) {
    Json& plugin = plugins.emplace_back(jsonOf(entry.plugin));
    if (!entry.track.empty()) plugin["track"] = entry.track;
    plugin["latency"] = entry.latency;
    plugin["settings"] = Json::object();
    for (const auto& [name, value] : entry.settings) plugin["settings"][name] = value;
  }
  return plugins;
}

}  // namespace

std::string toJson(const std::vector<Scanned>& modules) {
  Json json = Json::array();
  for (const auto& module : modules) {
    if (!module.error.empty()) json.push_back({{"path", module.path}, {"error", module.error}});
    for (const auto& plugin : module.plugins) json.push_back(jsonOf(plugin));
  }
  return printed(json);
}

std::string toJson(const Description& description) {
  Json json = jsonOf(description.plugin);
  json["latency"] = description.latency;
  json["tail"] = description.tail < 0 ? Json() : Json(description.tail);
  json["buses"] = jsonOf(description.buses);
  json["programs"] = description.programs;
  addNoteInput(json, description.noteInput);
  Json& parameters = json["parameters"] = Json::array();
  for (const auto& entry : description.parameters) parameters.push_back(jsonOf(entry));
  for (const auto& [name, symbol, path] : description.files) {
    json["files"].push_back({{"name", name}, {"symbol", symbol}, {"path", path.empty() ? Json() : Json(path)}});
  }
  json["state"] = jsonOf(description.state);
  return printed(json);
}

std::string toJson(const Report& report, const std::string& output, const std::vector<std::string>& warnings) {
  constexpr std::array starts{"new instance", "copy", "clean process", "reused"};
  Json json{{"output", output},
            {"frames", report.frames},
            {"rate", report.format.rate},
            {"channels", report.format.channels},
            {"sample_format", nameOf(report.format.samples)},
            {"peak", report.peak},
            {"latency", report.latency},
            {"start", starts.at(static_cast<std::size_t>(report.start))},
            {"plugins", pluginsOf(report)}};
  if (!report.outputs.empty()) addLevel(json, report.outputs.front().level);
  if (report.outputs.size() > 1) {
    for (const auto& [file, samples, peak, level] : report.outputs)
      addLevel(json["outputs"].emplace_back(Json{{"output", file}, {"sample_format", nameOf(samples)}, {"peak", peak}}),
               level);
  }
  for (const auto& stem : report.stems)
    json["stems"].push_back(
        {{"track", stem.track}, {"output", stem.file}, {"channels", stem.channels}, {"peak", stem.peak}});
  json["warnings"] = warnings;
  return printed(json);
}

std::string routingJson(const Report& report) {
  Json tracks = Json::array(), paths = Json::array();
  for (const auto& [name, channels, latency] : report.tracks)
    tracks.push_back({{"name", name}, {"channels", channels}, {"latency", latency}});
  for (const auto& [from, to, kind, latency, delay] : report.paths)
    paths.push_back({{"from", from}, {"to", to}, {"kind", kind}, {"latency", latency}, {"delay", delay}});
  return printed({{"rate", report.format.rate},
                  {"latency", report.latency},
                  {"tracks", tracks},
                  {"paths", paths},
                  {"plugins", pluginsOf(report)}});
}

}  // namespace trimpot
