#pragma once

#include "check/findings.h"
#include "check/plan.h"
#include "check/rule.h"
#include "platform/worker.h"

namespace trimpot::check {

using Progress = std::function<void(const char* rule, double fraction)>;

/// Runs each rule in a worker of its own, on all cores, where a crash or a hang is a finding.
/// Throws `InputError` if there is no such plugin, and `PluginError` if it refuses to load.
Outcome runRules(const Plan& plan, std::span<const Rule> rules, const Supervision& supervision,
                 const Progress& progress);

}  // namespace trimpot::check
