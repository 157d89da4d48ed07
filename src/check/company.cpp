// The rules for a plugin that is not alone: beside another instance, a busy main thread or its editor.
#include "analysis/decibels.h"
#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

constexpr Requirement keepsToItself{"Instances share no sound and no values.", Topic::lifecycle};
constexpr Requirement takesBothThreads{"A plugin takes the main thread's calls while the audio thread is in a block.",
                                       Topic::threads};
constexpr Requirement opensEditor{"An editor opens and closes, more than once and while the plugin plays.",
                                  Topic::editor};
constexpr Requirement editorOnlyShows{"To open an editor should change no value.", Topic::editor};

// They take turns, a block each. Gives the first one's output.
Capture playBeside(Specimen& first, const Score& own, Specimen* second, const Score& other, int blocks) {
  Capture whole;
  for (int i = 0; i < blocks; ++i) {
    if (second) second->play(other);
    const Capture part = first.play(own);
    whole.channels.resize(part.channels.size());
    for (std::size_t c = 0; c < part.channels.size(); ++c)
      std::ranges::copy(part.channels[c], std::back_inserter(whole.channels[c]));
  }
  return whole;
}

// One instance gets silence, and the other plays.
bool leaksSound(Trial& trial, const Settings& settings) {
  const auto heardBeside = [&](bool isPlayed) {
    const auto quiet = trial.fresh(settings), other = trial.fresh(settings);
    const Score loud{.frames = Score::block, .hasNote = false};
    const Score silence = silenceOf(Score::block);
    if (isPlayed && trial.survey().takesNotes)
      other->play({.frames = Score::block, .events = {other->note(true, 0)}, .hasNote = false});
    other->activate();
    return peakIn(playBeside(*quiet, silence, other.get(), isPlayed ? loud : silence,
                             100 * Score::block / (Score::block + static_cast<int>(other->latency())) + 2));
  };
  const double idle = heardBeside(false);
  const auto standsOut = [&](double peak) { return peak > std::max(1e-3, 30 * idle); };
  const double leaked = heardBeside(true);
  if (!standsOut(leaked) || !standsOut(heardBeside(true))) return false;
  trial.report(Severity::error, keepsToItself, nullptr,
               fmt::format("an instance that gets silence sounds at {:.0f} dB while another is played{}",
                           analysis::decibelsOf(leaked), andWith(settings)));
  return true;
}

// Both play, and only the other's values differ. Nothing if the plugin is random.
std::optional<bool> leaksValues(Trial& trial, const Settings& changed) {
  const Settings start = valuesOf(trial.plugin(), changed);
  const auto heardBeside = [&](const Settings& settings) {
    const auto own = trial.fresh(), other = trial.fresh();
    // There and back, since what they share may be written only on a change, and outlasts them.
    for (const Settings* values : {&changed, &start}) {
      for (Specimen* specimen : {own.get(), other.get()}) {
        specimen->set(*values);
        specimen->rest(Specimen::detour);
      }
    }
    other->set(settings);
    other->rest(Specimen::detour);
    return playBeside(*own, {.frames = Score::withEchoes / 14}, other.get(), silenceOf(Score::block), 14);
  };
  constexpr double clearly = -60;
  const Capture usual = heardBeside(start);
  double decibels = 0;
  bool isRandom = false;
  const auto differs = [&](const Settings& settings) {
    const Capture heard = heardBeside(settings);
    const double apart = differenceInDb(usual, heard);
    if (apart < clearly) return false;
    isRandom = differenceInDb(usual, heardBeside(start)) > clearly - 20;
    if (isRandom || differenceInDb(usual, heardBeside(settings)) < clearly) return false;
    decibels = apart;
    return true;
  };
  if (!differs(changed)) return isRandom ? std::nullopt : std::optional(false);
  const Settings settings = narrow(changed, differs);
  trial.report(Severity::error, keepsToItself, culpritOf(trial, settings),
               fmt::format("{} of one instance changes the sound of another: the difference is at {:.0f} dB",
                           settings.size() == 1 ? "this value" : "a set of values", decibels));
  return true;
}

}  // namespace

void checkSharedState(Trial& trial) {
  const Settings changed = changeSome(trial);
  if (leaksSound(trial, {}) || (!changed.empty() && leaksSound(trial, changed))) return;
  trial.measured("the sound of two instances");
  if (!changed.empty() && !leaksValues(trial, changed)) trial.unmeasurable("their values, as the plugin is random");
}

void checkBothThreads(Trial& trial) {
  const auto each = settingsToTry(trial);
  if (each.size() < 2) return trial.inapplicable("it has no parameters to set");
  const Settings start = valuesOf(trial.plugin(), each.back());
  Timing live = trial.plan().timing;
  live.offline = false;
  const auto specimen = trial.fresh({}, live);
  specimen->rest(Specimen::detour);
  trial.risk(takesBothThreads, "while the main thread set values, and saved and loaded states");
  int turns = 0;
  specimen->meanwhile = [&] {
    Plugin& plugin = specimen->plugin();
    for (const auto& [id, value] : ++turns % 2 ? each.back() : start) {
      plugin.setValue(id, value);
      plugin.toText(id, plugin.value(id));
    }
    const auto state = plugin.saveState();
    if (state && trial.rules().habits.loadsBesideAudio) plugin.loadState(*state);
    plugin.context().loop.runOnce(1);
  };
  for (int round = 0; round < 100 && turns < 20; ++round) specimen->play({.frames = 32 * Score::block, .blocks = {64}});
  trial.measured("values and states beside its blocks");
}

void checkEditor(Trial& trial) {
  if (!trial.openEditor) return trial.unmeasurable("there is no display");
  const auto specimen = trial.fresh();
  specimen->rest(Specimen::detour);
  const Settings changed = changeSome(trial);
  const auto showFor = [&](double seconds, const Settings& settings) {
    const auto serve = trial.openEditor(specimen->plugin());
    specimen->play({.events = jumps(settings)});
    for (const double end = secondsNow() + seconds; secondsNow() < end;) {
      specimen->play({.frames = 2 * Score::block});
      specimen->plugin().context().loop.runOnce(10);
      serve();
    }
  };
  const Settings before = valuesOf(specimen->plugin(), changed);
  try {
    trial.risk(opensEditor, "with its editor");
    showFor(0.3, {});
    for (const auto& [id, value] : before) {
      const Parameter& parameter = trial.sampled(id);
      const Normalized now = specimen->plugin().value(id);
      if (isSameValue(specimen->plugin(), parameter, value, now)) continue;
      trial.report(Severity::warning, editorOnlyShows, &parameter,
                   fmt::format("it went from {} to {}", shown(trial.plugin(), parameter, value),
                               shown(trial.plugin(), parameter, now)));
    }
    trial.risk(opensEditor, "when its editor had been closed, or was opened again");
    specimen->play({.events = jumps(changed)});
    specimen->linger(0.1);
    showFor(0.2, before);
    specimen->linger(0.05);
  } catch (const InputError& lack) {
    return trial.inapplicable(lack.what());
  } catch (const PluginError& refusal) {
    return trial.report(Severity::warning, opensEditor, nullptr, refusal.what());
  }
  trial.measured("opened twice, under audio and automation");
}

}  // namespace trimpot::check
