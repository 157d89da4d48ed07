#pragma once

#include "model/midi.h"
#include "plugin/plugin.h"
#include "project/plugin_spec.h"
#include "timeline/lane.h"

namespace trimpot {

/// Where a parameter stands before its lanes. Without one, the plugin is asked.
using StartingValue = std::function<Normalized(ParamId)>;

/// Turns what was written into curves on samples, for the plugin as it stands now. Throws `InputError` with the file
/// and line. `input` is consulted only for lanes that address notes.
std::vector<Lane> compileLanes(Plugin& plugin, std::span<const WrittenLane> written, const NoteInput& input,
                               const MidiSequence& sequence, const Timing& timing,
                               const StartingValue& startingValue = {});

}  // namespace trimpot
