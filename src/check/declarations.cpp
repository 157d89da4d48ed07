// The rules for what a plugin declares. They see every parameter, not a sample.
#include <map>

#include "check/trial.h"
#include "formats/clap/clap_plugin.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement idsAreUnique{"Each parameter has an id of its own, and not the one that means none."};
constexpr Requirement idsAreLow{"Ids from 0x80000000 up are kept for hosts in recent SDKs, and some hosts drop them.",
                                "vsttypes.h"};
constexpr Requirement oneBypass{"At most one parameter is the bypass."};
constexpr Requirement defaultInRange{"A range is finite and runs upwards, and the default lies in it."};
constexpr Requirement defaultOnStep{"The range and the default of a stepped parameter should lie on steps."};
constexpr Requirement readOnlyIsLeftAlone{"What the host cannot change, it cannot automate or modulate."};
constexpr Requirement hiddenIsNotAutomatable{"A hidden VST3 parameter cannot be automated."};
constexpr Requirement hiddenIsReadOnly{"A hidden VST3 parameter should be marked read-only too."};
constexpr Requirement bypassIsStepped{"The bypass is stepped, from 0 for off to 1 for on."};
constexpr Requirement bypassIsToggle{"The bypass should be a switch of one step."};
constexpr Requirement enumIsStepped{"An enumerated parameter is stepped."};
constexpr Requirement listHasSteps{"A list should have steps, or a host has nothing to list."};
constexpr Requirement voicesNeedWhole{
    "What can be automated or modulated for single voices should allow that for all of them too."};

bool hasParameters(Trial& trial) {
  const auto count = std::ssize(trial.plugin().parameters());
  count > 0 ? trial.measured(counted(count, "parameter")) : trial.inapplicable("it has no parameters");
  return count > 0;
}

// The host's own description mends what these rules look for.
void forEachClapInfo(Trial& trial, const std::function<void(const clap_param_info_t&, const Parameter*)>& visit) {
  const auto guard = trial.plugin().busy("listing its parameters");
  const auto& callbacks = dynamic_cast<clap::ClapPlugin&>(trial.plugin()).callbacks();
  const auto* params = callbacks.extension<clap_plugin_params_t>(CLAP_EXT_PARAMS);
  for (std::uint32_t i = 0, count = params->count(callbacks.plugin); i < count; ++i) {
    clap_param_info_t info{};
    if (params->get_info(callbacks.plugin, i, &info)) visit(info, trial.plugin().find(ParamId{info.id}));
  }
}

bool isOutside(double value, double low, double high) {
  const double rounding = 1e-6 * std::max(std::abs(low), std::abs(high));  // Many plugins keep these as floats.
  return !(value >= low - rounding && value <= high + rounding);
}

bool isWhole(double value) { return std::abs(value - std::round(value)) < 1e-3; }

void checkClapDefault(Trial& trial, const clap_param_info_t& info, const Parameter* parameter) {
  const double low = info.min_value, high = info.max_value, initial = info.default_value;
  const auto facts = fmt::format("it goes from {:.7g} to {:.7g}, and its default is {:.7g}", low, high, initial);
  if (!std::isfinite(low) || !std::isfinite(high) || low > high || isOutside(initial, low, high)) {
    trial.report(error, defaultInRange, parameter, facts);
  } else if ((info.flags & CLAP_PARAM_IS_STEPPED) && !(isWhole(low) && isWhole(high) && isWhole(initial))) {
    trial.report(warning, defaultOnStep, parameter, facts);
  }
}

void checkClapFlags(Trial& trial, const clap_param_info_t& info, const Parameter* parameter) {
  if (!parameter) return;
  const auto& flags = parameter->flags;
  const bool isStepped = (info.flags & CLAP_PARAM_IS_STEPPED) != 0;
  if (flags.bypass && !(isStepped && info.min_value == 0 && info.max_value == 1)) {
    trial.report(error, bypassIsStepped, parameter,
                 fmt::format("it is {} and goes from {:.7g} to {:.7g}", isStepped ? "stepped" : "not stepped",
                             info.min_value, info.max_value));
  }
  if (flags.list && !isStepped) trial.report(error, enumIsStepped, parameter, "it is enumerated, but not stepped");
  if (flags.automation != Addressing{} && !flags.automatable) {
    trial.report(warning, voicesNeedWhole, parameter, "it is automatable for voices, but not automatable");
  }
  if (flags.modulation != Addressing{} && !flags.modulatable) {
    trial.report(warning, voicesNeedWhole, parameter, "it is modulatable for voices, but not modulatable");
  }
}

void checkVst3Flags(Trial& trial, const Parameter& parameter) {
  const auto& flags = parameter.flags;
  if (flags.hidden && !flags.readOnly) {
    flags.automatable ? trial.report(error, hiddenIsNotAutomatable, &parameter, "it is hidden and automatable")
                      : trial.report(warning, hiddenIsReadOnly, &parameter, "it is hidden, but not read-only");
  }
  if (flags.bypass && parameter.steps != 1) {
    trial.report(warning, bypassIsToggle, &parameter, "it has " + counted(parameter.steps, "step"));
  }
  // A list of one entry has no steps either.
  if (flags.list && parameter.steps == 0 &&
      trial.plugin().toText(parameter.id, {0}) != trial.plugin().toText(parameter.id, {1})) {
    trial.report(warning, listHasSteps, &parameter, "it is a list, but continuous");
  }
}

}  // namespace

void checkUniqueIds(Trial& trial) {
  if (!hasParameters(trial)) return;
  std::map<ParamId, const Parameter*> owners;
  for (const Parameter& parameter : trial.plugin().parameters()) {
    if (const auto [owner, isFirst] = owners.emplace(parameter.id, &parameter); !isFirst) {
      trial.report(error, idsAreUnique, &parameter, fmt::format("\"{}\" has the same id", owner->second->path()));
    } else if (raw(parameter.id) == CLAP_INVALID_ID) {
      trial.report(error, idsAreUnique, &parameter, "its id is the one that means no parameter");
    } else if (!trial.isClap() && raw(parameter.id) > INT32_MAX) {
      trial.report(warning, idsAreLow, &parameter, fmt::format("its id is {:#x}", raw(parameter.id)));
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
  if (!hasParameters(trial)) return;
  if (trial.isClap()) return forEachClapInfo(trial, std::bind_front(checkClapDefault, std::ref(trial)));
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

void checkFlags(Trial& trial) {
  if (!hasParameters(trial)) return;
  for (const Parameter& parameter : trial.plugin().parameters()) {
    const auto& flags = parameter.flags;
    if (flags.readOnly && (flags.automatable || flags.modulatable)) {
      trial.report(error, readOnlyIsLeftAlone, &parameter,
                   fmt::format("it is read-only and {}", flags.automatable ? "automatable" : "modulatable"));
    }
    if (!trial.isClap()) checkVst3Flags(trial, parameter);
  }
  if (trial.isClap()) forEachClapInfo(trial, std::bind_front(checkClapFlags, std::ref(trial)));
}

}  // namespace trimpot::check
