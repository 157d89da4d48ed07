#include "report/describe.h"

#include "base/quantity.h"
#include "base/text.h"
#include "plugin/labels.h"
#include "plugin/scale.h"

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

Description::Entry entryOf(Plugin& plugin, const Parameter& parameter, Normalized value) {
  const auto shown = [&](Normalized value) { return shownText(plugin, parameter, value); };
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
  // A default is a round number, and most of a large plugin's values are at theirs.
  if (const auto number = parseQuantity(entry.shown);
      number && parameter.steps == 0 && std::abs(value.value - parameter.initial.value) > 1e-6) {
    const Scale scale(plugin, parameter);
    const double rounded = scale.read(value.value).number;
    const double factor = number->unit.empty() ? scale.unit().factor : unitOf(number->unit).factor;
    if (std::isfinite(rounded) && rounded != scale.unroundedAt(value.value))
      entry.unrounded = parseNumber(formatNumber(scale.unroundedAt(value.value) / factor, 6));
  }
  return entry;
}

}  // namespace

Description describe(PluginInstance& instance, bool withParameters, std::span<const Report::Reading> readings) {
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
  for (const auto& parameter : plugin.parameters()) {
    const auto read =
        parameter.flags.readOnly ? std::ranges::find(readings, parameter.id, &Report::Reading::id) : readings.end();
    description.parameters.push_back(
        entryOf(plugin, parameter, read != readings.end() ? read->value : plugin.value(parameter.id)));
  }
  description.state = plugin.saveState();
  description.files = plugin.files();
  return description;
}

}  // namespace trimpot
