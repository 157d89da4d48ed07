#include "check/pairing.h"

#include <map>

#include "base/text.h"

namespace trimpot::check {

Pairing::Pairing(Trial& trial)
    : crossesFormats(trial.plan().old->plugin.format != trial.survey().plugin.format), specimen_(trial.fresh()) {
  // A snapshot describes the plugin as it was set, and names and texts may depend on that.
  const Description& old = *trial.plan().old;
  if (trial.plan().oldLocation.empty() && old.state && isOnePlugin(trial) && hasChangedValues(old)) {
    trial.venture([&] {
      specimen_->load(*old.state);
      specimen_->rest(Specimen::detour);
    });
  }
  specimen_->rest(Specimen::detour);
  parameters_.assign(plugin().parameters().begin(), plugin().parameters().end());
  std::map<ParamId, const Parameter*> byId;
  for (const Parameter& parameter : parameters_) byId.emplace(parameter.id, &parameter);
  for (const auto& entry : old.parameters) pairs.push_back({entry});

  const auto pairById = [&](bool needsName) {
    for (auto& [before, now] : pairs) {
      const auto found = byId.find(before.parameter.id);
      if (now || crossesFormats || found == byId.end()) continue;
      if (needsName && fold(found->second->name) != fold(before.parameter.name)) continue;
      if (taken_.insert(found->second).second) now = found->second;
    }
  };
  // A name that has moved to another id outweighs a new name at the old one, which is what an insertion leaves.
  pairById(true);
  pairByName([](const Parameter& parameter) { return fold(parameter.path()); });
  pairByName([](const Parameter& parameter) { return fold(parameter.name); });
  pairById(false);
  for (const Parameter& parameter : parameters_) {
    if (!taken_.contains(&parameter)) added.push_back(&parameter);
  }
}

void Pairing::pairByName(std::string (*nameOf)(const Parameter&)) {
  std::multimap<std::string, const Parameter*> free;
  for (const Parameter& parameter : parameters_) {
    if (!taken_.contains(&parameter)) free.emplace(nameOf(parameter), &parameter);
  }
  for (auto& [before, now] : pairs) {
    const auto name = nameOf(before.parameter);
    const auto found = free.lower_bound(name);
    if (now || found == free.end() || found->first != name) continue;
    taken_.insert(now = found->second);
    free.erase(found);
  }
}

bool isForUsers(const Parameter& parameter) {
  return !parameter.flags.readOnly && !parameter.flags.hidden && !parameter.flags.program;
}

bool isOnePlugin(const Trial& trial) {
  const PluginInfo &old = trial.plan().old->plugin, &now = trial.survey().plugin;
  return old.format == now.format && old.id == now.id;
}

bool hasChangedValues(const Description& description) {
  return std::ranges::any_of(description.parameters, [](const Description::Entry& entry) {
    return isForUsers(entry.parameter) && std::abs(entry.value.value - entry.parameter.initial.value) > 1e-4;
  });
}

}  // namespace trimpot::check
