// One rule on one plugin, in as many workers as its crashes take.
#pragma once

#include "check/journal.h"
#include "check/plan.h"
#include "check/rule.h"
#include "platform/worker.h"

namespace trimpot::check {

struct RuleRun {
  /// A finding; or a crash or a hang, and the step that it came in.
  struct Incident {
    Entry entry;
    std::string crash;
    bool isAtEnd = false;  ///< The rule was over, and the worker was ending.
  };

  Verdict verdict;
  std::vector<Incident> incidents;
  std::optional<Survey> survey;  ///< Nothing if the plugin crashed as it loaded.
};

/// Throws `InputError` if there is no such plugin, and `PluginError` if it refuses to load.
RuleRun runRule(const Rule& rule, const Plan& plan, Supervision supervision);

}  // namespace trimpot::check
