#pragma once

#include "interchange/daw/song.h"

namespace trimpot::daw {

/// Turns each send that closes a loop into an obstacle.
void cutFeedback(Song& song);

}  // namespace trimpot::daw
