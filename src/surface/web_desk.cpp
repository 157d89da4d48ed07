#include "surface/web_desk.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace trimpot::surface {

using nlohmann::json;

std::optional<std::string> workDesk(SurfaceModel& model, const std::string& verb, const json& fields) {
  const auto text = [&](const char* name) { return fields.value(name, ""); };
  const auto index = [&] { return fields.at("index").get<std::size_t>(); };
  if (verb == "save") return model.desk().save();
  if (verb == "undo" || verb == "redo") {
    verb == "undo" ? model.undo() : model.redo();
  } else if (verb == "play" || verb == "stop") {
    model.desk().roll(verb == "play");
  } else if (verb == "seek") {
    model.desk().seek(text("time"));
  } else if (verb == "loop") {
    model.desk().setLoop(fields.at("on").get<bool>(), text("start"), text("end"));
  } else if (verb == "scene") {
    model.callScene(text("name"));
  } else if (verb == "store") {
    const auto program = fields.value("program", json());
    model.desk().storeScene(text("name"), program.is_null() ? std::nullopt : std::optional(program.get<int>()));
  } else if (verb == "discard") {
    model.desk().removeScene(text("name"));
  } else if (verb == "teach") {
    model.desk().learn(text("name").empty() ? Lesson() : text("name"));
  } else if (verb == "kind") {
    model.desk().setMappingKind(index(), text("kind"));
  } else if (verb == "unmap") {
    model.desk().removeMapping(index());
  } else if (verb == "done") {
    model.desk().endRun();
  } else {
    return {};
  }
  return "";
}

json deskOf(const SurfaceModel& model) {
  Desk& desk = model.desk();
  json fields{{"undo", model.canUndo()},     {"redo", model.canRedo()}, {"edit", desk.canEnd()},
              {"kinds", MappingView::kinds}, {"scenes", json::array()}, {"mappings", json::array()}};
  for (const auto& [name, program, isCurrent] : desk.scenes())
    fields["scenes"].push_back(
        {{"name", name}, {"program", program ? json(*program) : json()}, {"current", isCurrent}});
  for (const auto& [source, target, kind] : desk.mappings())
    fields["mappings"].push_back({{"source", source}, {"target", target}, {"kind", kind}});
  const Lesson lesson = desk.lesson();
  if (const auto* scene = std::get_if<std::string>(&lesson)) fields["lesson"] = *scene;
  if (const auto* address = std::get_if<Address>(&lesson); address && model.parameter(*address))
    fields["lesson"] = model.parameter(*address)->path();
  return fields;
}

json transportOf(const SurfaceModel& model) {
  const auto now = model.desk().transport();
  if (!now) return {};
  return {{"position", std::floor(10 * now->position) / 10},
          {"length", now->length},
          {"start", now->loopStart},
          {"end", now->loopEnd},
          {"rolls", now->rolls},
          {"loops", now->loops},
          {"bar", now->bar},
          {"beat", now->beat}};
}

}  // namespace trimpot::surface
