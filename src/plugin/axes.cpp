#include "plugin/axes.h"

#include <algorithm>
#include <set>

#include "base/text.h"
#include "plugin/names.h"
#include "plugin/stand_ins.h"
#include "plugin/values.h"

namespace trimpot {
namespace {

bool fitsPattern(std::string_view text, std::string_view pattern) {
  const std::size_t star = pattern.find('*'), last = pattern.rfind('*');
  const auto head = pattern.substr(0, star), tail = pattern.substr(last + 1);
  if (text.size() < head.size() + tail.size() || !text.starts_with(head) || !text.ends_with(tail)) return false;
  text = text.substr(head.size(), text.size() - head.size() - tail.size());
  for (std::size_t from = star + 1; from <= last; from = pattern.find('*', from) + 1) {
    const auto part = pattern.substr(from, pattern.find('*', from) - from);
    const std::size_t found = text.find(part);
    if (found == std::string_view::npos) return false;
    text.remove_prefix(found + part.size());
  }
  return true;
}

std::vector<Parameter> soundParametersOf(Plugin& plugin) {
  const NoteInput input = plugin.noteInput();
  std::set<ParamId> played;
  for (const MidiMapping& mapping : input.mappings) {
    constexpr int wheel = 1, pedal = 64;
    const int number = mapping.number;
    const Parameter* parameter = plugin.find(mapping.parameter);
    const bool isGesture = number == wheel || number == pedal || number >= MidiMapping::pressure;
    if (parameter && (isGesture || !parameter->flags.automatable)) played.insert(mapping.parameter);
  }
  auto parameters = visibleParameters(plugin.parameters(), input);
  std::erase_if(parameters, [&](const Parameter& each) {
    const auto& flags = each.flags;
    const auto letters = lettersOf(each.name);  // Either of these at random would silence all the others.
    return flags.readOnly || flags.bypass || flags.program || played.contains(each.id) || letters == "bypass" ||
           letters == "midichannel";
  });
  return parameters;
}

void listValues(Axis& axis, Values& values, std::span<const double> kept) {
  axis.isList = true;
  axis.count = static_cast<int>(kept.size());
  axis.values.assign(kept.begin(), kept.end());
  for (const double value : kept) axis.choices.push_back(values.shown({value}));
}

Axis axisOf(Plugin& plugin, const Parameter& parameter, const AxisChoice::Range* range) {
  Values values(plugin, parameter, plugin.context().warn);
  Axis axis{parameter.id};
  std::vector<double> kept;
  for (const auto& text : range ? range->values : std::vector<std::string>()) kept.push_back(values.read(text).value);
  if (range && !range->isList) std::tie(axis.low, axis.high) = std::minmax(kept.at(0), kept.at(1));

  const bool isNamed = parameter.steps == 0
                           ? values.isChoice("")
                           : parameter.steps < mostChoices &&
                                 (parameter.steps == 1 || parameter.flags.list || !values.scale().isNumeric());
  if (range && range->isList) {
    listValues(axis, values, kept);
  } else if (isNamed) {
    kept.clear();
    for (const auto& [text, value] : choicesOf(plugin, parameter)) {
      const bool isAnEnd =
          text == plugin.toText(parameter.id, {axis.low}) || text == plugin.toText(parameter.id, {axis.high});
      if ((value.value >= axis.low && value.value <= axis.high) || (parameter.steps == 0 && isAnEnd))
        kept.push_back(value.value);
    }
    if (kept.empty()) kept.push_back(axis.low);
    listValues(axis, values, kept);
  } else if (parameter.steps > 0) {
    axis.count = static_cast<int>(std::lround((axis.high - axis.low) * std::min(parameter.steps, INT32_MAX - 1))) + 1;
  }

  const double now = plugin.value(parameter.id).value;
  if (axis.isList) {
    const auto nearest = std::ranges::min_element(axis.values, {}, [&](double value) {
      return std::pair(values.shown({value}) != values.shown({now}), std::abs(value - now));
    });
    axis.start = static_cast<double>(nearest - axis.values.begin()) / std::max(axis.count - 1, 1);
  } else if (axis.high > axis.low) {
    axis.start = std::clamp((now - axis.low) / (axis.high - axis.low), 0.0, 1.0);
  }
  return axis;
}

}  // namespace

std::vector<Axis> axesOf(Plugin& plugin, const AxisChoice& choice) {
  const auto usual = soundParametersOf(plugin);
  Names names(plugin.info().name, plugin.parameters());
  const auto named = [&](const std::string& name) {
    if (name.find('*') == std::string::npos || std::ranges::count(usual, name, &Parameter::name) > 0)
      return std::vector{names.find(name)};
    std::vector<Parameter> found;
    std::ranges::copy_if(usual, std::back_inserter(found), [&](const Parameter& each) {
      return fitsPattern(fold(each.name), fold(name)) || fitsPattern(fold(each.path()), fold(name));
    });
    if (found.empty())
      fail<Code::unknownName>("no parameter of {} is named like \"{}\". Look at its list", plugin.info().name, name);
    return found;
  };

  auto chosen = choice.include.empty() ? usual : std::vector<Parameter>();
  for (const auto& name : choice.include) std::ranges::copy(named(name), std::back_inserter(chosen));
  std::set<ParamId> passed;
  for (const auto& name : choice.exclude) {
    for (const Parameter& each : named(name)) passed.insert(each.id);
  }
  std::erase_if(chosen, [&](const Parameter& each) { return !passed.insert(each.id).second; });
  std::map<ParamId, const AxisChoice::Range*> ranges;
  for (const auto& range : choice.ranges) {
    const auto all = named(range.name);
    for (const Parameter& each : all) ranges[each.id] = &range;
    if (std::ranges::find_first_of(all, chosen, {}, &Parameter::id, &Parameter::id) == all.end())
      fail("{} has a range, but is not among the parameters that move. Include it, or drop the range", range.name);
  }

  auto spellings = shortestNames(plugin.parameters());
  std::vector<Axis> axes;
  for (const Parameter& each : chosen) {
    requireSettable(each);
    axes.emplace_back(axisOf(plugin, each, ranges[each.id])).name = spellings[each.id];
  }
  return axes;
}

}  // namespace trimpot
