// `check` and `diff`, for every front end.
#pragma once

#include "check/runner.h"
#include "project/plugin_spec.h"

namespace trimpot {

struct CheckRequest {
  check::Plan plan;  ///< Its locations are found, and its preset read, on the way.
  std::string presetFile;
  std::vector<std::string> only, skip;
};

/// One outcome, or one for each plugin if the plan names only their module. With `plan.oldNamed`, it is a comparison.
std::vector<check::Outcome> runChecks(CheckRequest request, Supervision supervision, const check::Progress& progress);

}  // namespace trimpot
