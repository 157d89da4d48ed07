#include "report/describe.h"

#include "base/quantity.h"
#include "base/text.h"
#include "plugin/labels.h"

namespace trimpot {
namespace {

// The steps of a mere whole number are not worth listing.
constexpr int mostUnlistedChoices = 32;

// CLAP has no field for a unit; it is part of the text.
std::string unitIn(std::string_view text) {
  const auto quantity = parseQuantity(text);
  if (!quantity || quantity->unit.size() > text.size()) return {};
  const auto ending = text.substr(text.size() - quantity->unit.size());
  return fold(ending) == quantity->unit ? std::string(ending) : "";
}

Description::Entry entryOf(Plugin& plugin, const Parameter& parameter) {
  const auto shown = [&](Normalized value) { return shownText(plugin, parameter, value); };
  const Normalized value = plugin.value(parameter.id);
  Description::Entry entry{parameter, value, shown(value), shown({0}), shown({1}), shown(parameter.initial)};
  if (parameter.units.empty() && parameter.steps == 0) entry.parameter.units = unitIn(entry.defaultShown);
  const bool isList = parameter.flags.list || parameter.flags.program;
  if (parameter.steps > 0 && parameter.steps < (isList ? mostChoices : mostUnlistedChoices)) {
    for (auto& choice : choicesOf(plugin, parameter)) entry.choices.push_back(std::move(choice.text));
  } else {
    for (const double position : {0.25, 0.5, 0.75}) entry.quartersShown.push_back(shown(parameter.nearest({position})));
  }
  entry.minPlain = plugin.toPlain(parameter.id, {0});
  entry.maxPlain = plugin.toPlain(parameter.id, {1});
  return entry;
}

}  // namespace

Description describe(PluginInstance& instance, bool withParameters) {
  Plugin& plugin = instance.plugin();
  Processor& processor = instance.processor();
  Description description{plugin.info(), processor.latency(), processor.tail(), plugin.buses()};
  if (!withParameters) return description;
  if (plugin.mayBeStale()) {
    plugin.context().warn(
        {Code::staleValues,
         fmt::format(
             "{} took the state, but none of the values that it reports has moved. Unless the state differs only in "
             "other things, they may be stale",
             plugin.info().name)});
  }
  description.noteInput = plugin.noteInput();
  for (const auto& program : plugin.programs()) description.programs.push_back(program.name);
  description.parameters.reserve(plugin.parameters().size());
  for (const auto& parameter : plugin.parameters()) description.parameters.push_back(entryOf(plugin, parameter));
  description.state = plugin.saveState();
  description.files = plugin.files();
  return description;
}

}  // namespace trimpot
