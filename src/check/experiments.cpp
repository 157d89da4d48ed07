#include "check/experiments.h"

#include "analysis/decibels.h"
#include "check/format_rules.h"
#include "plugin/labels.h"

namespace trimpot::check {
namespace {

double toThousandths(double value) { return std::round(value * 1000) / 1000; }

// The values arrive a few blocks late, after a restart. A plugin that then sounds different remembers more than them.
Capture soundAfterDetour(Trial& trial, const Settings& settings) {
  const auto specimen = trial.fresh();
  specimen->instance().tellRate();
  specimen->rest(Specimen::detour);
  specimen->set(settings);
  specimen->rest(Specimen::settling - Specimen::detour);
  return specimen->play({.frames = Score::withEchoes});
}

// A stored value may be rounded, and just cross the line between two sounds. A value nearby does not.
Settings nudged(Trial& trial, Settings settings) {
  for (auto& [id, value] : settings) {
    if (trial.sampled(id).steps == 0) value.value = toThousandths(value.value + 0.013);
  }
  return settings;
}

}  // namespace

Normalized otherValue(double chance, const Parameter& parameter, Normalized held) {
  const double from = std::isfinite(held.value) ? std::clamp(held.value, 0.0, 1.0) : 0;
  if (parameter.steps > 0 && parameter.steps < 16) {
    const auto step = std::lround(from * parameter.steps) + 1 + static_cast<int>(chance * parameter.steps);
    return parameter.step(static_cast<int>(step % (parameter.steps + 1)));
  }
  const double distance = 0.2 + 0.25 * chance;
  return parameter.nearest({toThousandths(from < 0.5 ? from + distance : from - distance)});
}

Settings changeAll(Trial& trial) {
  Settings settings;
  for (const Parameter& parameter : trial.sample()) {
    if (parameter.flags.program) continue;
    settings.push_back({parameter.id, otherValue(trial.random(), parameter, trial.plugin().value(parameter.id))});
  }
  return settings;
}

Settings changeSome(Trial& trial) {
  Settings settings;
  for (const auto& setting : changeAll(trial)) {
    const Parameter& parameter = trial.sampled(setting.id);
    if (parameter.flags.bypass || (trial.isMidiController(setting.id) && !parameter.flags.automatable)) continue;
    if (parameter.steps != 1 || trial.random() < 0.3) settings.push_back(setting);
  }
  return settings;
}

Settings flushable(Trial& trial, Settings settings) {
  std::erase_if(settings, [&](const auto& setting) { return !trial.rules().takesInFlush(trial.sampled(setting.id)); });
  return settings;
}

void flushActive(Specimen& specimen, const Settings& settings) {
  specimen.rest(Specimen::restBlock);
  specimen.flush(settings);
}

Settings valuesOf(Plugin& plugin, const Settings& settings) {
  Settings values;
  for (const auto& setting : settings) values.push_back({setting.id, plugin.value(setting.id)});
  return values;
}

bool isSameValue(Plugin& plugin, const Parameter& parameter, Normalized a, Normalized b) {
  const double apart = std::abs(a.value - b.value);
  if (apart < (parameter.steps > 0 ? 0.01 / parameter.steps : 1e-3)) return true;
  const auto text = shown(plugin, parameter, a);
  const bool displayTells = shown(plugin, parameter, {0}) != shown(plugin, parameter, {1});
  return displayTells && text == shown(plugin, parameter, b);
}

std::string shown(Plugin& plugin, const Parameter& parameter, Normalized value) {
  if (!(value.value >= 0 && value.value <= 1)) return fmt::format("norm:{}", value.value);
  return '"' + shownText(plugin, parameter, value) + '"';
}

std::string jumpArguments(ParamId id, Frames time, Normalized value) {
  return fmt::format(R"(--automate <(echo '{{"id:{}": [["{}smp", "norm:{}", "step"]]}}') --no-split)", raw(id), time,
                     value.value);
}

Settings narrow(Settings settings, const std::function<bool(const Settings&)>& fails) {
  while (settings.size() > 1) {
    const auto middle = settings.begin() + std::ssize(settings) / 2;
    if (Settings first(settings.begin(), middle); fails(first)) {
      settings = std::move(first);
    } else if (Settings second(middle, settings.end()); fails(second)) {
      settings = std::move(second);
    } else {
      break;
    }
  }
  return settings;
}

Capture soundOf(Trial& trial, const Settings& settings, const Score& score) {
  const auto specimen = trial.fresh(settings);
  specimen->rest();
  return specimen->play(score);
}

std::vector<Settings> settingsToTry(Trial& trial) {
  std::vector<Settings> each{{}};
  if (Settings changed = changeSome(trial); !changed.empty()) each.push_back(std::move(changed));
  std::erase_if(each, [&](const Settings& settings) { return firstNonFinite(soundOf(trial, settings)).has_value(); });
  return each;
}

std::string andWith(const Settings& settings) {
  return settings.empty() ? "" : fmt::format(", with {} changed", counted(std::ssize(settings), "value"));
}

void endure(Trial& trial, const Requirement& requirement, std::span<const Settings> each, const Hardship& hardship) {
  const auto commandAt = [&](const Settings& settings) {
    return hardship.flags.empty() ? "" : trial.command(settings, hardship.flags);
  };
  double peak = 0;
  const auto fails = [&](const Settings& settings) {
    trial.risk(requirement, hardship.doing + andWith(settings), commandAt(settings));
    const Capture capture = hardship.play(settings);
    trial.endRisk();
    const double heard = peakIn(capture);
    if (heard < runaway) return false;
    // An ordinary run gets as many samples, and at a lower rate as many seconds, to run away in too.
    const double usual = peakIn(trial.fresh(settings)->play({.frames = 6 * capture.frames()}));
    if (std::isinf(usual) || heard < 1000 * usual) return false;
    peak = heard;
    return true;
  };
  trial.venture([&] {
    try {
      const auto failing = std::ranges::find_if(each, fails);
      if (failing == each.end()) return;
      const Settings settings = narrow(*failing, fails);
      const auto fault =
          std::isinf(peak) ? "is not finite" : fmt::format("reaches {:+.0f} dB", analysis::decibelsOf(peak));
      trial.report(Severity::error, requirement, culpritOf(trial, settings),
                   fmt::format("the output {} {}{}", fault, hardship.doing, andWith(settings)), commandAt(settings));
    } catch (const PluginError& refusal) {
      if (hardship.mayRefuse) return trial.unmeasurable(fmt::format("it refuses to run {}", hardship.doing));
      trial.report(Severity::warning, requirement, nullptr, fmt::format("{}, {}", hardship.doing, refusal.what()));
    }
  });
}

std::optional<Mismatch> findMismatch(Trial& trial, const std::string& what,
                                     const std::function<bool(ParamId)>& isUsable, const Way& way) {
  constexpr double clearly = -30, margin = 20;
  constexpr int attempts = 4;
  const Capture untouched = longSoundOf(trial, {});
  bool isMeasured = false, isUnsteady = false;
  double decibels = 0;
  const auto differs = [&](const Settings& settings) {
    const Capture expected = longSoundOf(trial, settings);
    if (!isAudible(expected) || differenceInDb(expected, untouched) < clearly) return false;
    const double apart = differenceInDb(expected, way(settings)->play({.frames = Score::withEchoes}));
    if (apart < clearly) {
      isMeasured = true;
      return false;
    }
    if (differenceInDb(expected, soundAfterDetour(trial, settings)) > apart - margin) {
      isUnsteady = true;
      return false;
    }
    decibels = apart;
    return true;
  };
  for (int attempt = 0; attempt < attempts; ++attempt) {
    Settings settings = changeSome(trial);
    std::erase_if(settings, [&](const auto& setting) { return !isUsable(setting.id); });
    if (!differs(nudged(trial, settings)) || !differs(settings)) continue;
    settings = narrow(settings, differs);
    return Mismatch{settings, decibels};
  }
  if (isMeasured) {
    trial.measured(what);
  } else {
    trial.unmeasurable(what + (isUnsteady ? ", as the plugin is random or remembers more than its values"
                                          : ", as the values that were tried cannot be heard"));
  }
  return {};
}

const Parameter* culpritOf(Trial& trial, const Settings& settings) {
  return settings.size() == 1 ? &trial.sampled(settings.front().id) : nullptr;
}

}  // namespace trimpot::check
