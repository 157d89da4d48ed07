#include "check/diff.h"

#include <map>

#include "base/text.h"
#include "check/experiments.h"
#include "check/snapshot.h"
#include "client/client.h"
#include "platform/paths.h"

namespace trimpot::check {

using Run = void(Trial&);
Run comparePluginIds, compareParameterIds, compareFlags;
Run compareMeanings;
Run loadOldState, compareSound;

namespace {

bool isSnapshot(const std::string& name) {
  return !moduleAt(name) && (name == "-" || pathExists(name) || fold(name).ends_with(".json"));
}

// Defaults come back even from a state that is ignored. And the values to expect are those that the old version
// itself gets from the state, so that what it never saved is not held against the new one.
void changeAndSave(Client& client, const Plan& plan, Description& old) {
  std::mt19937_64 random(plan.seed);
  PluginJob job{plan.oldLocation};
  for (const auto& entry : old.parameters) {
    const auto& flags = entry.parameter.flags;
    if (flags.readOnly || flags.hidden || flags.program) continue;
    const Normalized value = otherValue(static_cast<double>(random() % 1000) / 1000, entry.parameter, entry.value);
    job.recipe.initial.settings.push_back(
        {fmt::format("id:{}", raw(entry.parameter.id)), fmt::format("norm:{}", value.value)});
  }
  const Preset preset = client.save(job, plan.timing, false);
  const Description loaded =
      client.describe({.plugin = plan.oldLocation, .recipe = {.initial = {preset}}}, plan.timing);
  std::map<ParamId, const Description::Entry*> byId;
  for (const auto& entry : loaded.parameters) byId[entry.parameter.id] = &entry;
  for (auto& entry : old.parameters) {
    const auto found = byId.find(entry.parameter.id);
    entry.value = found == byId.end() ? Normalized{NAN} : found->second->value;
    if (found != byId.end()) entry.shown = found->second->shown;
  }
  old.state = preset.state;
}

}  // namespace

std::span<const Rule> diffRules() {
  static constexpr auto rules = std::to_array<Rule>({
      {"plugin-id", "A new id for the plugin, under which no project finds it", comparePluginIds},
      {"parameter-ids", "An id that is lost or renumbered; renames and additions", compareParameterIds},
      {"value-meaning", "A range, step count or order of choices that changes what a stored value means",
       compareMeanings},
      {"automatable", "A parameter that can no longer be automated, modulated or set", compareFlags},
      {"old-state", "An old state that no longer loads to the same values", loadOldState},
      {"same-sound", "A VST3 and a CLAP of one plugin that sound different", compareSound},
  });
  return rules;
}

Outcome compare(const std::string& old, Plan plan, std::span<const Rule> rules, Supervision supervision,
                const Progress& progress) {
  if (fold(plan.named).ends_with(".json")) {
    fail("{}: only OLD can be a snapshot. Give it first, and then the plugin", plan.named);
  }
  supervision.warn = {};
  supervision.timeout = plan.timing.timeout;
  Client client(forkingLauncher(), supervision);
  Description description;
  if (isSnapshot(old)) description = readSnapshot(old == "-" ? "/dev/stdin" : old);
  plan.location = client.locate(plan.named);
  if (!isSnapshot(old)) {
    plan.oldLocation = client.locate(old);
    description = client.describe({plan.oldLocation}, plan.timing);
    try {
      if (description.state) changeAndSave(client, plan, description);
    } catch (const Error&) {
      description.state.reset();  // The old version's own faults are for `check`.
    }
    client.close();
  }
  plan.old = &description;
  Outcome outcome = runRules(plan, rules, supervision, progress);
  outcome.old = description.plugin;
  // Only the sound is compared on a sample.
  if (description.plugin.format == outcome.survey.plugin.format) outcome.survey.sampled = outcome.survey.settable;
  return outcome;
}

}  // namespace trimpot::check
