// The rule that a value counts when it comes without audio.
#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement takesEmptyBlock{
    "A value that arrives in a block without audio should count: hosts send those while the plugin is not playing.",
    Topic::processing};

}  // namespace

Fault FormatRules::unheardFlush() const { return {warning, &takesEmptyBlock}; }

void checkFlush(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  if (!trial.rules().checkFlushedValues(trial)) return;
  const auto isUsable = [&](ParamId id) {
    return trial.sampled(id).flags.automatable && !trial.sampled(id).flags.requiresProcess;
  };
  const auto mismatch = findMismatch(trial, "the sound", isUsable, [&](const Settings& settings) {
    auto specimen = trial.fresh();
    flushActive(*specimen, settings);
    specimen->rest(Specimen::settling - Specimen::restBlock);
    return specimen;
  });
  if (!mismatch) return;
  const Fault fault = trial.rules().unheardFlush();
  trial.report(
      fault.severity, *fault.requirement, culpritOf(trial, mismatch->settings),
      fmt::format("a value sent without audio does not sound like one sent with it: the difference is at {:.0f} dB",
                  mismatch->decibels));
}

}  // namespace trimpot::check
