// The rules for what a plugin declares. They see every parameter, not a sample.
#include <map>

#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement idsAreUnique{"Each parameter has an id of its own, and not the one that means none."};
constexpr Requirement oneBypass{"At most one parameter is the bypass."};
constexpr Requirement readOnlyIsLeftAlone{"What the host cannot change, it cannot automate or modulate."};

constexpr Requirement startsAtDefaults{"A new instance should hold the defaults that it declares."};

bool hasParameters(Trial& trial) {
  const auto count = std::ssize(trial.plugin().parameters());
  count > 0 ? trial.measured(counted(count, "parameter")) : trial.inapplicable("it has no parameters");
  return count > 0;
}

}  // namespace

bool isOutside(double value, double low, double high) {
  const double rounding = 1e-6 * std::max(std::abs(low), std::abs(high));  // Many plugins keep these as floats.
  return !(value >= low - rounding && value <= high + rounding);
}

bool isWhole(double value) { return std::abs(value - std::round(value)) < 1e-3; }

void checkUniqueIds(Trial& trial) {
  if (!hasParameters(trial)) return;
  std::map<ParamId, const Parameter*> owners;
  for (const Parameter& parameter : trial.plugin().parameters()) {
    if (const auto [owner, isFirst] = owners.emplace(parameter.id, &parameter); !isFirst) {
      trial.report(error, idsAreUnique, &parameter, fmt::format("\"{}\" has the same id", owner->second->path()));
    } else if (raw(parameter.id) == UINT32_MAX) {
      trial.report(error, idsAreUnique, &parameter, "its id is the one that means no parameter");
    } else {
      trial.rules().checkId(trial, parameter);
    }
  }
}

void checkSingleBypass(Trial& trial) {
  if (!hasParameters(trial)) return;
  const Parameter* first = nullptr;
  for (const Parameter& parameter : trial.plugin().parameters()) {
    if (!parameter.flags.bypass) continue;
    if (first) trial.report(error, oneBypass, &parameter, fmt::format("\"{}\" is a bypass too", first->path()));
    if (!first) first = &parameter;
  }
}

void checkDefaults(Trial& trial) {
  if (hasParameters(trial)) trial.rules().checkDefaults(trial);
}

void FormatRules::checkDefaults(Trial& trial) const {
  for (const Parameter& parameter : trial.plugin().parameters()) {
    const double initial = parameter.initial.value;
    if (isOutside(initial, 0, 1)) {
      trial.report(error, defaultInRange, &parameter,
                   fmt::format("its normalised default is {:.7g}, outside 0 to 1", initial));
    } else if (parameter.steps < 1000 && !isWhole(initial * parameter.steps)) {
      trial.report(warning, defaultOnStep, &parameter,
                   fmt::format("its default lies at step {:.4g} of {}", initial * parameter.steps, parameter.steps));
    }
  }
}

void checkInitialValues(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  const auto specimen = trial.untouched();
  Plugin& plugin = specimen->plugin();
  for (const Parameter& sampled : trial.sample()) {
    const Parameter* parameter = plugin.find(sampled.id);
    if (!parameter || isOutside(parameter->initial.value, 0, 1) || trial.isMidiController(sampled.id)) continue;
    const Normalized held = plugin.value(sampled.id);
    if (isSameValue(plugin, *parameter, parameter->initial, held)) continue;
    trial.report(warning, startsAtDefaults, parameter,
                 fmt::format("it starts at {}, and its default is {}", shown(plugin, *parameter, held),
                             shown(plugin, *parameter, parameter->initial)));
  }
  trial.measured(counted(std::ssize(trial.sample()), "parameter"));
}

void checkFlags(Trial& trial) {
  if (!hasParameters(trial)) return;
  for (const Parameter& parameter : trial.plugin().parameters()) {
    const auto& flags = parameter.flags;
    if (flags.readOnly && (flags.automatable || flags.modulatable)) {
      trial.report(error, readOnlyIsLeftAlone, &parameter,
                   fmt::format("it is read-only and {}", flags.automatable ? "automatable" : "modulatable"));
    }
  }
  trial.rules().checkFlags(trial);
}

}  // namespace trimpot::check
