#include "plugin/default_pages.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {
namespace {

// Its default is the middle, which is displayed as zero or as no number at all, like the "C" of a pan.
bool isBipolar(Display& display, const Parameter& parameter) {
  if (std::abs(parameter.initial.value - 0.5) > 1e-3) return false;
  const auto middle = parseQuantity(display.toText(parameter.id, {0.5}));
  return !middle || middle->number == 0;
}

LayerFunction functionOf(const Parameter& parameter) {
  const auto name = fold(parameter.name);
  if (parameter.flags.readOnly)
    return name.starts_with("gain reduction") ? LayerFunction::gainReduction : LayerFunction::none;
  if (parameter.steps == 1 && name == "mute") return LayerFunction::mute;
  if (parameter.steps == 1 && name == "solo") return LayerFunction::solo;
  for (const char* volume : {"volume", "master volume", "master gain", "output volume", "output gain"}) {
    if (parameter.steps == 0 && name == volume) return LayerFunction::volume;
  }
  return LayerFunction::none;
}

std::vector<std::string> titlesOf(const Parameter& parameter) {
  std::vector<std::string> titles;
  for (const auto* name : {&parameter.name, &parameter.shortName}) {
    std::string title(trim(printable(*name)));
    if (!title.empty() && (titles.empty() || title.size() < titles[0].size())) titles.push_back(std::move(title));
  }
  return titles;
}

// The order on a page: automatable parameters, bypass, meters, then those that cannot be automated.
int rankOf(const Parameter* parameter) {
  const auto& flags = parameter->flags;
  return flags.readOnly ? 2 : !flags.automatable ? 3 : flags.bypass ? 1 : 0;
}

std::string parentOf(const std::string& group) {
  const auto slash = group.rfind('/');
  return slash == std::string::npos ? "" : group.substr(0, slash);
}

std::string leafOf(const std::string& group) { return group.empty() ? "Main" : group.substr(group.rfind('/') + 1); }

}  // namespace

Layer defaultLayer(Display& display, const Parameter& parameter) {
  Layer layer{.parameter = raw(parameter.id), .titles = titlesOf(parameter), .function = functionOf(parameter)};
  const auto& flags = parameter.flags;
  if (flags.readOnly) {
    layer.type = flags.list && parameter.steps > 1 ? LayerType::display : LayerType::led;
  } else if (parameter.steps == 1) {
    layer.type = LayerType::button;
  } else if (layer.function == LayerFunction::volume) {
    layer.type = LayerType::fader;
  } else if (flags.list || flags.program || flags.periodic) {
    layer.ledStyle = LedStyle::singleDot;
  } else if (isBipolar(display, parameter)) {
    layer.ledStyle = LedStyle::boostCut;
  }
  return layer;
}

std::vector<Page> defaultPages(Display& display, std::span<const Parameter> parameters) {
  std::unordered_map<std::string, int> members, names, leaves;
  for (const auto& parameter : parameters) {
    members[parameter.group] += !parameter.flags.hidden;
    names[parameter.name] += !parameter.flags.hidden;
  }
  // DPF's CLAP plugins, Zam's among them, give each parameter a group of its own.
  const auto homeOf = [&](const Parameter& parameter) {
    return members[parameter.group] == 1 ? parentOf(parameter.group) : parameter.group;
  };
  std::vector<std::vector<const Parameter*>> groups;
  std::unordered_map<std::string, std::size_t> places;
  for (const auto& parameter : parameters) {
    if (parameter.flags.hidden) continue;
    const auto [place, isNew] = places.try_emplace(homeOf(parameter), groups.size());
    if (isNew) {
      groups.emplace_back();
      ++leaves[leafOf(place->first)];
    }
    groups[place->second].push_back(&parameter);
  }
  for (auto& group : groups) std::ranges::stable_sort(group, {}, rankOf);
  std::ranges::stable_partition(groups, [](const auto& group) { return rankOf(group[0]) == 0; });

  std::vector<Page> pages;
  for (const auto& group : groups) {
    const auto path = homeOf(*group[0]);
    Page& page = pages.emplace_back();
    page.name = printable(leaves[leafOf(path)] > 1 && !path.empty() ? path : leafOf(path));
    page.section = printable(parentOf(path));
    for (const auto* parameter : group) {
      const bool needsGroup = parameter->group != path && names[parameter->name] > 1;
      page.cells.push_back(
          {{defaultLayer(display, *parameter)}, needsGroup ? printable(leafOf(parameter->group)) : ""});
    }
  }
  return pages;
}

}  // namespace trimpot
