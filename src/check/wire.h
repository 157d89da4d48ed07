// What passes between `check` and its workers.
#pragma once

#include "base/messages.h"
#include "check/journal.h"
#include "check/plan.h"

namespace trimpot::check {

struct Task {
  enum class Kind {
    load,         ///< Readies `rule`. Answered by the `Survey`.
    run,          ///< Runs the rule that is ready, and posts each `Entry`.
    describeOld,  ///< Answered by the `Description` of the old plugin of a comparison.
    changeOld,    ///< Answered by `plan.old` with other values, and the state that holds them.
  };
  Kind kind = Kind::run;
  Plan plan;
  std::string rule;
  History history;
};

}  // namespace trimpot::check
