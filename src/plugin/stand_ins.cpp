#include "plugin/stand_ins.h"

#include <unordered_set>

namespace trimpot {

std::vector<Parameter> visibleParameters(std::span<const Parameter> parameters, const NoteInput& input) {
  std::unordered_set<ParamId> mapped;
  for (const auto& mapping : input.mappings) {
    if (mapping.number != MidiMapping::program) mapped.insert(mapping.parameter);
  }
  const auto mayStandIn = [&](const Parameter& parameter) {
    return !parameter.flags.automatable && mapped.contains(parameter.id);
  };
  const bool hasStandIns = input.hasStandIns();
  std::vector<Parameter> visible;
  for (const Parameter& parameter : parameters) {
    if (!parameter.flags.hidden && !(hasStandIns && mayStandIn(parameter))) visible.push_back(parameter);
  }
  return visible;
}

}  // namespace trimpot
