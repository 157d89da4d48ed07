#pragma once

#include "check/findings.h"

namespace trimpot::check {

/// One piece of news from a rule. Each leaves the worker at once, so that a crash loses none.
struct Entry {
  enum class Kind {
    finding,
    step,  ///< What the finding would be if the plugin crashed or hung from here on.
    measured,
    inapplicable,
  };
  Kind kind = Kind::finding;
  Finding finding;            ///< The last two kinds use only its message.
  int resume = 0;             ///< Of a step: where a new worker can go on after it; 0 if it cannot.
  bool isAtDefaults = false;  ///< Of a step: nothing is set in it, so a crash there needs no other cause.
};

/// How far a rule has got in earlier workers.
struct History {
  int steps = 0;
  std::vector<ParamId> culprits;  ///< The parameters that its findings name.
};

}  // namespace trimpot::check
