// What `check` and `diff` share.
#pragma once

#include <vector>

#include "check/findings.h"
#include "check/plan.h"
#include "check/rule.h"
#include "command.h"

namespace trimpot::cli {

class Console;

struct CheckOptions {
  check::Plan plan;
  std::vector<std::string> only, skip;
  std::string junit;
  bool json = false, list = false;
};

void addCheckOptions(Command& command, CheckOptions& options);

/// Answers `--list`; otherwise has `run` run the chosen rules, and reports. Gives the exit status.
int runAndReport(const CheckOptions& options, std::span<const check::Rule> rules,
                 const std::function<check::Outcome(std::span<const check::Rule>, Console&)>& run);

}  // namespace trimpot::cli
