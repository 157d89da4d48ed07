// The rules of a comparison that run the plugins: old states, and the sound.
#include <map>

#include "analysis/decibels.h"
#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/likeness.h"
#include "check/pairing.h"
#include "plugin/labels.h"

namespace trimpot::check {
namespace {

constexpr Requirement loadsOldStates{"A state that an older version saved loads to the same values.", Topic::state};
constexpr Requirement soundsTheSame{"With the same values, both sound the same.", Topic::none};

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
  if (oldLocation.empty() && trial.plan().old->plugin.format == trial.survey().plugin.format)
    return trial.inapplicable("a snapshot cannot be heard");
  if (oldLocation.empty()) return trial.unmeasurable("a snapshot cannot be heard");

  // Only a value that both display alike is the same value.
  Pairing pairing(trial);
  const auto reference = trial.untouched(oldLocation);
  std::map<ParamId, const Parameter*> twins;
  for (const auto& [old, now] : pairing.pairs) {
    if (now && isForUsers(old.parameter)) twins[now->id] = &old.parameter;
  }
  const auto isUnshared = [&](const Mailbox::Setting& setting) {
    const auto twin = twins.find(setting.id);
    return twin == twins.end() || !trial.plugin().find(setting.id) ||
           compareTexts(shownText(reference->plugin(), *twin->second, setting.value),
                        shownText(trial.plugin(), *trial.plugin().find(setting.id), setting.value),
                        0.5) != Likeness::same;
  };
  // A new default changes no project.
  Settings oldDefaults;
  for (const auto& [id, twin] : twins) {
    const Mailbox::Setting setting{id, reference->plugin().value(twin->id)};
    const Parameter* now = trial.plugin().find(id);
    if (now && !isSameValue(trial.plugin(), *now, setting.value, trial.plugin().value(id)) && !isUnshared(setting))
      oldDefaults.push_back(setting);
  }
  const Score score{.frames = trial.plan().timing.frames(1.2)};  // With time for an echo.
  const auto soundAt = [&](bool isOld, Settings settings) {
    for (auto& setting : settings) setting.id = isOld ? twins[setting.id]->id : setting.id;
    const auto specimen = isOld ? trial.untouched(oldLocation) : trial.fresh(oldDefaults);
    specimen->set(settings);
    specimen->rest();
    return specimen->play(score);
  };

  constexpr double clearly = -40, margin = 20;
  std::int64_t agreed = 0;
  std::string how;
  const auto differs = [&](const Settings& settings) {
    const Capture before = soundAt(true, settings), after = soundAt(false, settings);
    if (!isAudible(before) && !isAudible(after)) return false;
    const double apart = differenceInDb(before, after);
    agreed += apart < clearly;
    if (apart < clearly) return false;
    const Capture beforeAgain = soundAt(true, settings), afterAgain = soundAt(false, settings);
    const auto louder = [](const Capture& a, const Capture& b) {
      return analysis::flooredDecibelsOf(rmsIn(b)) - analysis::flooredDecibelsOf(rmsIn(a));
    };
    const double gain = louder(before, after);
    // Of a random plugin, only the level can be told.
    if (std::max(differenceInDb(before, beforeAgain), differenceInDb(after, afterAgain)) > apart - margin) {
      const double spread = std::max({std::abs(louder(before, beforeAgain)), std::abs(louder(after, afterAgain)), 0.1});
      if (!(std::abs(gain) > 15 * spread)) return false;
    }
    how = fmt::format("the difference is at {:.0f} dB", apart);
    if (std::abs(gain) >= 0.05)
      how += fmt::format(", and the new one is {:.1f} dB {}", std::abs(gain), gain > 0 ? "louder" : "quieter");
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
    return trial.report(Severity::error, soundsTheSame, culprit, fmt::format("at {}, {}", where, how));
  }
  agreed > 0 ? trial.measured(counted(agreed, "setting"))
             : trial.unmeasurable("the plugin is random, or cannot be heard");
}

}  // namespace trimpot::check
