// What a CLAP plugin says of itself, as the model's values. [main]
#pragma once

#include "formats/clap/callbacks.h"
#include "formats/clap/event_lists.h"

namespace trimpot::clap {

/// Fills `ranges` anew, too.
std::vector<Parameter> parametersOf(const Callbacks& callbacks, Ranges& ranges);

/// Ports may be listed only while the plugin is inactive.
Buses busesOf(const Callbacks& callbacks);
NoteInput noteInputOf(const Callbacks& callbacks);

}  // namespace trimpot::clap
