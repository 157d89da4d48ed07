#include "hosting/condition.h"

namespace trimpot {

std::vector<std::pair<ParamId, Normalized>> settableValues(Plugin& plugin) {
  std::vector<std::pair<ParamId, Normalized>> values;
  for (const auto& parameter : plugin.parameters()) {
    const auto& flags = parameter.flags;
    if (!flags.readOnly && !flags.hidden && !flags.program)
      values.emplace_back(parameter.id, plugin.value(parameter.id));
  }
  return values;
}

Condition conditionOf(Plugin& plugin) { return {plugin.saveState(), settableValues(plugin)}; }

}  // namespace trimpot
