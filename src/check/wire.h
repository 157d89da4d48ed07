// What passes between `check` and its workers. Both are one build, so the bytes need no version.
#pragma once

#include "check/journal.h"
#include "check/plan.h"

namespace trimpot::check {

struct Task {
  enum class Kind {
    load,         ///< Readies `rule`. Answered by the `Survey`.
    run,          ///< Runs the rule that is ready, and sends each `Entry` as a warning's text.
    describeOld,  ///< Answered by the `Description` of the old plugin of a comparison.
    changeOld,    ///< Answered by `plan.old` with other values, and the state that holds them.
  };
  Kind kind = Kind::run;
  Plan plan;
  std::string rule;
  History history;
};

/// Both exist for a task and for each answer.
template <class Value>
std::string pack(Value value);
template <class Value>
Value unpack(const std::string& bytes);

}  // namespace trimpot::check
