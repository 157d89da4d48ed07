#include "plugin/stand_ins.h"

#include <algorithm>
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
  // A few mapped parameters are real ones, such as a volume on CC 7. Stand-ins cover at least one whole channel.
  constexpr int controllersOfAChannel = 128;
  const bool hasStandIns = std::ranges::count_if(parameters, mayStandIn) >= controllersOfAChannel;
  std::vector<Parameter> visible;
  for (const Parameter& parameter : parameters) {
    if (!parameter.flags.hidden && !(hasStandIns && mayStandIn(parameter))) visible.push_back(parameter);
  }
  return visible;
}

}  // namespace trimpot
