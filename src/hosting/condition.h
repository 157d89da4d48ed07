#pragma once

#include "plugin/plugin.h"

namespace trimpot {

/// The values of all parameters but those that are read-only, hidden or choose a program.
std::vector<std::pair<ParamId, Normalized>> settableValues(Plugin& plugin);

/// All that a host can see of how a plugin is set. It shows whether a preset or a program has changed anything.
struct Condition {
  std::optional<State> state;
  std::vector<std::pair<ParamId, Normalized>> values;
  bool operator==(const Condition&) const = default;
};

Condition conditionOf(Plugin& plugin);

}  // namespace trimpot
