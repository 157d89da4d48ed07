// What `check` and `diff` share.
#pragma once

#include "client/checks.h"
#include "command.h"

namespace trimpot::cli {

struct CheckOptions : CheckRequest {
  std::string junit;
  bool json = false, list = false;
};

void addCheckOptions(Command& command, CheckOptions& options);

/// Answers `--list` with those of `rules` that are chosen, and otherwise runs them and reports. Gives the exit status.
int runAndReport(CheckOptions options, std::span<const check::Rule> rules);

}  // namespace trimpot::cli
