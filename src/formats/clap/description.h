// What a CLAP plugin says of itself, as the model's values. [main]
#pragma once

#include "formats/clap/callbacks.h"
#include "formats/clap/event_lists.h"

namespace trimpot::clap {

/// Fills `ranges` anew, too.
std::vector<Parameter> parametersOf(const Callbacks& callbacks, Ranges& ranges);

/// Ports may be listed only while the plugin is inactive.
Buses busesOf(const Callbacks& callbacks);
/// Those of the first note input; 0 if there is none.
std::uint32_t noteDialectsOf(const Callbacks& callbacks);
NoteInput noteInputOf(std::uint32_t dialects);

}  // namespace trimpot::clap
