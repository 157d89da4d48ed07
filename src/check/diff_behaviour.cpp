// The rules of a comparison that run the plugins: old states, and the sound of two formats.
#include <map>

#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/likeness.h"
#include "check/pairing.h"
#include "plugin/labels.h"

namespace trimpot::check {
namespace {

constexpr Requirement loadsOldStates{"A state that an older version saved loads to the same values.", Topic::state};
constexpr Requirement soundsTheSame{"With the same values, both formats sound the same.", Topic::none};

bool hasChoice(Plugin& plugin, const Parameter& parameter, const std::string& text) {
  for (int step = 0; step <= parameter.steps && parameter.steps > 0 && parameter.steps < mostChoices; ++step) {
    if (shownText(plugin, parameter, parameter.step(step)) == text) return true;
  }
  return false;
}

// By what is displayed, since a new version may well move an old value to where it keeps its meaning.
bool hasComeBack(Plugin& plugin, const Pairing::Pair& pair) {
  const Normalized held = plugin.value(pair.now->id);
  if (!(held.value >= 0 && held.value <= 1)) return false;
  const Likeness likeness =
      compareTexts(pair.old.shown, shownText(plugin, *pair.now, held), pair.now->steps > 0 ? 0.5 : 1.01);
  if (likeness != Likeness::unrelated) return likeness == Likeness::same;
  if (hasChoice(plugin, *pair.now, pair.old.shown)) return false;
  const double plain = std::lerp(pair.old.minPlain, pair.old.maxPlain, pair.old.value.value);
  const bool keepsPlain = rulesOf(plugin.format()).habits.storesPlainValues &&
                          std::abs(plugin.fromPlain(pair.now->id, plain).value - held.value) < 1e-3;
  return keepsPlain || std::abs(held.value - pair.old.value.value) < 1e-3;
}

}  // namespace

void loadOldState(Trial& trial) {
  const Description& old = *trial.plan().old;
  const bool isSnapshot = trial.plan().oldLocation.empty();
  if (old.plugin.format != trial.survey().plugin.format) return trial.inapplicable("the formats differ");
  if (!old.state)
    return trial.unmeasurable(isSnapshot ? "the snapshot holds no state" : "the old version gives no state to load");
  if (!isOnePlugin(trial)) return trial.unmeasurable("the state is that of another plugin");

  const Pairing pairing(trial);
  trial.risk(loadsOldStates, "with the old state");
  const auto specimen = trial.fresh();
  // ZamAutoSat has nothing to save, and refuses that in every version.
  if (const auto own = trial.plugin().saveState();
      trial.sample().empty() && own && own->main == old.state->main &&
      std::ranges::none_of(old.parameters, isForUsers, &Description::Entry::parameter)) {
    return trial.inapplicable("it has no values, and saves what it saved");
  }
  if (!specimen->load(*old.state))
    return trial.report(Severity::error, loadsOldStates, nullptr, "it refuses the old state");
  specimen->rest();

  // A snapshot cannot tell what the old version never saved.
  std::vector<Pairing::Pair> expected;
  for (const auto& pair : pairing.pairs) {
    if (!pair.now || !isForUsers(pair.old.parameter) || std::isnan(pair.old.value.value)) continue;
    if (!isSnapshot || (pair.old.parameter.flags.automatable && !trial.isMidiController(pair.now->id)))
      expected.push_back(pair);
  }
  Plugin& plugin = specimen->plugin();
  const auto isBack = [&](const Pairing::Pair& pair) { return hasComeBack(plugin, pair); };
  for (int i = 0; i < 10 && !std::ranges::all_of(expected, isBack); ++i) specimen->linger(0.03);
  for (const auto& pair : expected) {
    if (isBack(pair)) continue;
    trial.report(Severity::error, loadsOldStates, &pair.old.parameter,
                 fmt::format("saved at \"{}\", it loads as {}", pair.old.shown,
                             shown(plugin, *pair.now, plugin.value(pair.now->id))));
  }
  trial.measured(counted(std::ssize(expected), "value"));
  if (isSnapshot && !hasChangedValues(old)) {
    trial.unmeasurable("values other than the defaults. Take the snapshot with --set or --preset");
  }
}

void compareSound(Trial& trial) {
  const std::string& oldLocation = trial.plan().oldLocation;
  if (trial.plan().old->plugin.format == trial.survey().plugin.format)
    return trial.inapplicable("it is for two formats");
  if (oldLocation.empty()) return trial.unmeasurable("a snapshot cannot be heard");

  // Only a value that both display alike is the same value.
  Pairing pairing(trial);
  const auto reference = trial.fresh(oldLocation);
  std::map<ParamId, const Parameter*> twins;
  for (const auto& [old, now] : pairing.pairs) {
    if (now && isForUsers(old.parameter)) twins[now->id] = &old.parameter;
  }
  const auto isUnshared = [&](const Mailbox::Setting& setting) {
    const auto twin = twins.find(setting.id);
    return twin == twins.end() ||
           compareTexts(shownText(reference->plugin(), *twin->second, setting.value),
                        shownText(trial.plugin(), trial.sampled(setting.id), setting.value), 0.5) != Likeness::same;
  };
  const auto oldSoundOf = [&](Settings settings) {
    for (auto& setting : settings) setting.id = twins[setting.id]->id;
    const auto specimen = trial.fresh(oldLocation);
    specimen->set(settings);
    specimen->rest();
    return specimen->play({});
  };

  constexpr double clearly = -40, margin = 20;
  std::int64_t agreed = 0;
  double decibels = 0;
  const auto differs = [&](const Settings& settings) {
    const Capture before = oldSoundOf(settings), after = soundOf(trial, settings);
    if (!isAudible(before) && !isAudible(after)) return false;
    const double apart = differenceInDb(before, after);
    agreed += apart < clearly;
    if (apart < clearly || differenceInDb(before, oldSoundOf(settings)) > apart - margin ||
        differenceInDb(after, soundOf(trial, settings)) > apart - margin) {
      return false;
    }
    decibels = apart;
    return true;
  };
  for (Settings settings : {Settings{}, changeSome(trial), changeSome(trial), changeSome(trial)}) {
    std::erase_if(settings, isUnshared);
    if (!differs(settings)) continue;
    settings = narrow(settings, differs);
    const Parameter* culprit = culpritOf(trial, settings);
    const auto where = settings.empty() ? "the defaults"
                       : culprit        ? shown(trial.plugin(), *culprit, settings.front().value)
                                        : counted(std::ssize(settings), "changed value");
    return trial.report(Severity::error, soundsTheSame, culprit,
                        fmt::format("at {}, the difference is at {:.0f} dB", where, decibels));
  }
  agreed > 0 ? trial.measured(counted(agreed, "setting"))
             : trial.unmeasurable("the plugin is random, or cannot be heard");
}

}  // namespace trimpot::check
