#pragma once

#include "engine/lane.h"
#include "engine/recipe.h"
#include "model/midi.h"
#include "plugin/plugin.h"

namespace trimpot {

/// Turns what was written into curves on samples, for the plugin as it stands now. Throws `InputError` with the file
/// and line. `input` is consulted only for lanes that address notes.
std::vector<Lane> compileLanes(Plugin& plugin, std::span<const WrittenLane> written, const NoteInput& input,
                               const Performance& performance, const Timing& timing);

}  // namespace trimpot
