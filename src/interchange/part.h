#pragma once

#include "interchange/import.h"

namespace trimpot {

/// Leaves only one track's chain, as a plain chain with the track's MIDI and the project's tempo, and only the
/// obstacles to that. `track` is a name or a number from 1. `plugin`, if it is given, narrows the chain to one: a name,
/// a part of one, or a number from 1.
Import takeChain(Import whole, const std::string& track, const std::string& plugin);

}  // namespace trimpot
