#pragma once

#include "interchange/daw/song.h"

namespace trimpot::daw {

/// Adds the obstacles that depend on what flows into a channel, where a DAW treats it otherwise than trimpot would.
void checkSignals(Song& song);

}  // namespace trimpot::daw
