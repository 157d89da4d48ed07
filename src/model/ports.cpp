#include "model/ports.h"

#include <set>

namespace trimpot {

// VST3 has no events for controllers. A framework that wants them as MIDI gives each a parameter of its own, and no
// plugin has so many knobs on one channel for any other reason.
bool NoteInput::hasStandIns() const {
  constexpr std::size_t belowChannelModes = 120;
  std::set<ParamId> parameters;
  for (const auto& mapping : mappings) {
    if (mapping.channel == mappings.front().channel) parameters.insert(mapping.parameter);
  }
  return parameters.size() >= belowChannelModes;
}

}  // namespace trimpot
