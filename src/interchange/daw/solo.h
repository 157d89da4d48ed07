#pragma once

#include "interchange/daw/song.h"

namespace trimpot::daw {

/// Solo in place: what feeds a soloed channel is heard through it, and so is all that it goes on to. Every other way is
/// muted or cut.
void applySolos(Song& song);

}  // namespace trimpot::daw
