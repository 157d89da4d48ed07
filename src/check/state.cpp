// The rule that a saved project comes back as it was.
#include <map>

#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement savesState{
    "A plugin with parameters should save a state: hosts do not store their values for it.", Topic::storedValues};
constexpr Requirement restoresAll{"A state is complete: loaded into a new instance, it brings back values and sound.",
                                  Topic::state};
constexpr Requirement restoresHelpers{
    "Unless it is meant to be forgotten, a parameter should come back with the state.", Topic::state};
constexpr Requirement announcesLoad{"A plugin tells the host when its values change, after a load with a rescan."};

std::string presetName(Trial& trial) { return "saved" + trial.format().traits.presetEnding; }

struct Saved {
  std::optional<State> state;
  Settings values;
  std::map<ParamId, std::string> texts;  // As the instance that held the values displayed them.
};

Saved save(Trial& trial, const Settings& settings) {
  const auto specimen = trial.fresh();
  specimen->set(settings);
  specimen->rest();
  specimen->linger(specimen->plugin().context().loop.hasSources() ? 0.02 : 0);
  Plugin& plugin = specimen->plugin();
  Saved saved{plugin.saveState(), valuesOf(plugin, settings)};
  for (const auto& [id, value] : saved.values) saved.texts[id] = shown(plugin, trial.sampled(id), value);
  return saved;
}

class Reload {
 public:
  Reload(Trial& trial, const Saved& saved) : trial_(trial), saved_(saved), specimen_(trial.fresh()) {
    specimen_->instance().setup.reportsEdits = true;
    specimen_->instance().tellRate();  // What it says on activation must not count as announcing the load.
    specimen_->plugin().listener.edited = [this](const Edit&) { hasEdited_ = true; };
    before_ = valuesOf(specimen_->plugin(), saved.values);
    specimen_->instance().changes = 0;
  }

  bool load() {
    if (!specimen_->load(*saved_.state)) return false;
    specimen_->rest();
    // Only a plugin that is about to be blamed is waited for.
    for (int i = 0; i < 10 && (!lost().empty() || isUnannounced()); ++i) specimen_->linger(0.03);
    return true;
  }

  /// Those of `values` that the plugin does not hold.
  Settings differing(Settings values) {
    std::erase_if(values, [&](const auto& value) {
      return isSameValue(trial_.plugin(), trial_.sampled(value.id), value.value, held(value.id));
    });
    return values;
  }
  Normalized held(ParamId id) { return specimen_->plugin().value(id); }
  std::string heldText(ParamId id) { return shown(specimen_->plugin(), trial_.sampled(id), held(id)); }

  /// The saved values that have not come back. One that the plugin has only rounded is displayed as it was, and so is
  /// a slot that the present type leaves unused. If either matters, the sound shows it.
  Settings lost() {
    Settings values = differing(saved_.values);
    std::erase_if(values, [&](const auto& value) { return heldText(value.id) == saved_.texts.at(value.id); });
    return values;
  }

  bool isUnannounced() {
    const bool hasTold = hasEdited_ || (specimen_->instance().changes & Change::values);
    return trial_.rules().habits.announcesLoads && !hasTold && !differing(before_).empty();
  }

 private:
  Trial& trial_;
  const Saved& saved_;
  bool hasEdited_ = false;
  std::unique_ptr<Specimen> specimen_;
  Settings before_;
};

// Gives the parameters that do not come back, or nothing if no state loads.
std::optional<std::set<ParamId>> checkValues(Trial& trial) {
  const Saved saved = save(trial, changeAll(trial));
  if (!saved.state) {
    trial.report(warning, savesState, nullptr, "it saves no state, so a project forgets its values");
    return {};
  }
  Reload reload(trial, saved);
  if (!reload.load()) {
    trial.report(error, restoresAll, nullptr, "a new instance refuses the state that the plugin saved");
    return {};
  }
  if (reload.isUnannounced()) {
    trial.report(error, announcesLoad, nullptr, "a load changed its values, and it asked for no rescan");
  }
  std::set<ParamId> lost;
  for (const auto& [id, value] : reload.lost()) {
    lost.insert(id);
    const Parameter& parameter = trial.sampled(id);
    if (trial.isMidiController(id) && !parameter.flags.automatable) continue;
    // Alone, since a selector that was set beside it may have reset it unannounced.
    const Saved single = save(trial, {{id, value}});
    Reload again(trial, single);
    if (single.state && again.load() && again.lost().empty()) continue;
    const bool isMeantToLast = parameter.flags.automatable && !trial.isMidiController(id);
    const auto preset = presetName(trial);
    trial.report(isMeantToLast ? error : warning, isMeantToLast ? restoresAll : restoresHelpers, &parameter,
                 fmt::format("saved at {}, it comes back as {}", single.texts.at(id), again.heldText(id)),
                 fmt::format("trimpot preset save {} -o {} && trimpot info {} --preset {}",
                             trial.arguments({{id, value}}), preset, trial.pluginWord(), preset));
  }
  trial.measured(counted(std::ssize(saved.values), "value"));
  return lost;
}

}  // namespace

void checkState(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  const auto lost = checkValues(trial);
  if (!lost) return;
  const auto isUsable = [&](ParamId id) { return !lost->contains(id) && !trial.isMidiController(id); };
  const auto mismatch = findMismatch(trial, "the sound", isUsable, [&](const Settings& settings) {
    const auto state = save(trial, settings).state;
    auto specimen = trial.fresh();
    if (state) specimen->load(*state);
    specimen->rest();
    return specimen;
  });
  if (!mismatch) return;
  const auto preset = presetName(trial);
  trial.report(
      error, restoresAll, culpritOf(trial, mismatch->settings),
      fmt::format("the values come back, but not the sound: the difference is at {:.0f} dB", mismatch->decibels),
      fmt::format("trimpot preset save {} -o {} && {} && {}", trial.arguments(mismatch->settings), preset,
                  trial.command(mismatch->settings), trial.command({}, "--preset " + preset, "loaded.wav")));
}

}  // namespace trimpot::check
