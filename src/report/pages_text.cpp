#include <nlohmann/json.hpp>

#include "base/quantity.h"
#include "base/table.h"
#include "base/text.h"
#include "report/pages.h"

namespace trimpot {
namespace {

using Json = nlohmann::ordered_json;

Json jsonOf(const Layer& layer) {
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(12);
  json["type"] = spelling(layer.type);
  json["parameter"] = layer.parameter ? Json(*layer.parameter) : Json();
  json["led_style"] = spelling(layer.ledStyle);
  json["switch_style"] = spelling(layer.switchStyle);
  json["titles"] = layer.titles;
  if (layer.type == LayerType::link) json["link"] = layer.link;
  if (layer.inverse) json["inverse"] = true;
  if (layer.hideable) json["hideable"] = true;
  if (layer.function != LayerFunction::none) json["function"] = spelling(layer.function);
  if (layer.turnsPerFullRange > 0) json["turns_per_full_range"] = layer.turnsPerFullRange;
  for (const auto [start, end] : layer.curve.segments) json["curve"]["segments"].push_back({start, end});
  if (!layer.curve.values.empty()) json["curve"]["values"] = layer.curve.values;
  for (const auto& [range, names] : layer.valueDisplays) {
    json["value_displays"].push_back({{"start", range.start}, {"end", range.end}, {"names", names}});
  }
  return json;
}

std::string toJson(const FoundPages& found) {
  Json json{{"source", found.source}, {"remote", found.layout.remote.name}};
  if (!found.file.empty()) json["file"] = found.file;
  Json& pages = json["pages"] = Json::array();
  for (const auto& page : found.layout.pages) {
    Json& entry = pages.emplace_back(Json{{"name", page.name}, {"section", page.section}});
    if (page.unit) entry["unit"] = *page.unit;
    Json& cells = entry["cells"] = Json::array();
    for (const auto& cell : page.cells) {
      Json& written = cells.emplace_back(Json::object());
      if (!cell.group.empty()) written["group"] = cell.group;
      Json& layers = written["layers"] = Json::array();
      for (const auto& layer : cell.layers) layers.push_back(jsonOf(layer));
    }
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string notesOf(const Layer& layer, const Cell& cell) {
  const Layer usual;
  std::vector<std::string> notes;
  if (layer.type == LayerType::link) notes.push_back(layer.link == linkBack ? "goes back" : "opens " + layer.link);
  if (layer.ledStyle != usual.ledStyle) notes.emplace_back(spelling(layer.ledStyle));
  if (layer.switchStyle != usual.switchStyle) notes.emplace_back(spelling(layer.switchStyle));
  if (layer.function != usual.function) notes.emplace_back(spelling(layer.function));
  if (layer.inverse) notes.emplace_back("inverse");
  if (layer.hideable) notes.emplace_back("hideable");
  if (layer.turnsPerFullRange > 0) notes.push_back(formatNumber(layer.turnsPerFullRange) + " turns");
  if (layer.curve != usual.curve) notes.emplace_back("curve");
  if (!layer.valueDisplays.empty()) notes.emplace_back("own texts");
  if (!cell.group.empty()) notes.push_back("in " + cell.group);
  return joined(notes);
}

std::string originOf(const FoundPages& found) {
  if (found.source == "layout") return found.file;
  if (found.source.ends_with("-xml")) return fmt::format("its XML for \"{}\"", found.layout.remote.name);
  return found.source == "generated" ? "its groups and flags" : "its remote controls";
}

std::string toTable(const Plugin& plugin, const FoundPages& found) {
  const auto& pages = found.layout.pages;
  const auto summary = fmt::format("{}: {} page{} from {}", plugin.info().name, pages.size(),
                                   pages.size() == 1 ? "" : "s", originOf(found));
  if (pages.empty()) return printable(summary) + '\n';
  Table table;
  table.add({"cell", "layer", "id", "parameter", "titles", "notes"});
  for (const auto& page : pages) {
    const bool saysSection = page.section.empty() || page.name.starts_with(page.section + '/');
    table.addHeading(saysSection ? page.name : page.section + ": " + page.name);
    for (int number = 1; const auto& cell : page.cells) {
      auto label = std::to_string(number++);
      if (cell.layers.empty()) table.add({label, "-"});
      for (const auto& layer : cell.layers) {
        const auto* parameter = layer.parameter ? plugin.find(ParamId{*layer.parameter}) : nullptr;
        auto titles = layer.titles;
        if (parameter) std::erase(titles, parameter->name);
        table.add({std::exchange(label, ""), std::string(spelling(layer.type)),
                   layer.parameter ? std::to_string(*layer.parameter) : "", parameter ? parameter->name : "",
                   shortened(joined(titles), 40), notesOf(layer, cell)});
      }
    }
  }
  return printable(summary) + "\n\n" + table.text();
}

}  // namespace

std::string printPages(Plugin& plugin, const FoundPages& found, PageRequest::Form form) {
  if (form == PageRequest::Form::xml) return toXml(found.layout);
  return form == PageRequest::Form::json ? toJson(found) : toTable(plugin, found);
}

}  // namespace trimpot
