// The rules that a project still finds the plugin and its parameters, and may do with them what it did.
#include "base/table.h"
#include "check/pairing.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement keepsPluginId{"A project finds a plugin by its id.", Topic::identity};
constexpr Requirement keepsIds{"Automation finds a parameter by its id, which never changes."};
constexpr Requirement keepsMeters{"A parameter that users cannot set may still be shown on a control surface."};
constexpr Requirement offersTheSame{"Both formats should offer the same parameters.", Topic::none};
constexpr Requirement keepsFlags{"What a project automates or modulates must go on allowing it."};

void compareAcrossFormats(Trial& trial, const Pairing& pairing) {
  // What cannot be automated may stand in for MIDI, which not every format needs.
  const auto report = [&](const Parameter& parameter, const std::string& format) {
    if (!isForUsers(parameter) || !parameter.flags.automatable) return;
    trial.report(parameter.flags.bypass ? note : warning, offersTheSame, &parameter,
                 fmt::format("only the {} has it", format));
  };
  for (const auto& [old, now] : pairing.pairs) {
    if (!now) report(old.parameter, trial.plan().old->plugin.format);
  }
  for (const Parameter* parameter : pairing.added) report(*parameter, trial.survey().plugin.format);
}

}  // namespace

void comparePluginIds(Trial& trial) {
  const PluginInfo &old = trial.plan().old->plugin, &now = trial.survey().plugin;
  if (old.format != now.format) return trial.inapplicable("the formats differ");
  if (old.id.empty()) return trial.unmeasurable("the snapshot holds no id");
  if (old.id != now.id)
    trial.report(error, keepsPluginId, nullptr, fmt::format("its id was {}, and is now {}", old.id, now.id));
  if (old.name != now.name)
    trial.report(note, mayChange, nullptr,
                 fmt::format("the plugin is renamed from \"{}\" to \"{}\"", old.name, now.name));
  trial.measured("its id");
}

void compareParameterIds(Trial& trial) {
  Pairing pairing(trial);
  trial.measured(counted(std::ssize(pairing.pairs), "parameter") + (pairing.crossesFormats ? ", by name" : ""));
  if (pairing.crossesFormats) return compareAcrossFormats(trial, pairing);
  for (const auto& [entry, now] : pairing.pairs) {
    const Parameter& old = entry.parameter;
    if (now && now->id == old.id) {
      if (now->path() != old.path())
        trial.report(note, mayChange, &old, fmt::format("it is renamed to \"{}\"", now->path()));
      continue;
    }
    auto message = now ? fmt::format("it is renumbered from id {} to id {}", raw(old.id), raw(now->id)) : "it is gone";
    if (const Parameter* heir = pairing.plugin().find(old.id))
      message += fmt::format(", and id {} is now \"{}\"", raw(old.id), heir->name);
    trial.report(old.flags.readOnly ? warning : error, old.flags.readOnly ? keepsMeters : keepsIds, &old, message);
  }
  for (const Parameter* parameter : pairing.added) trial.report(note, mayChange, parameter, "it is added");
}

void compareFlags(Trial& trial) {
  const Pairing pairing(trial);
  if (pairing.crossesFormats) return trial.inapplicable("the formats differ");
  for (const auto& [old, now] : pairing.pairs) {
    if (!now || old.parameter.flags.readOnly) continue;
    const auto kept = wordsOf(now->flags);
    auto lost = wordsOf(old.parameter.flags);
    std::erase_if(lost, [&](const std::string& word) {
      return !(word.starts_with("automatable") || word.starts_with("modulatable")) ||
             std::ranges::count(kept, word) > 0;
    });
    if (!lost.empty()) {
      trial.report(error, keepsFlags, &old.parameter, "it is no longer " + joined(lost));
    } else if (now->flags.readOnly) {
      trial.report(old.parameter.flags.automatable ? error : warning, keepsFlags, &old.parameter,
                   "it is now read-only");
    }
  }
  trial.measured(counted(std::ranges::count_if(pairing.pairs, &Pairing::Pair::now), "parameter"));
}

}  // namespace trimpot::check
