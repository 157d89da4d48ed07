#pragma once

#include "interchange/import.h"

namespace trimpot {

/// Sets each obstacle's `isHeard`: whether sound reaches it, and goes on from it to the mix or to a stem.
void markHeard(Import& imported, bool hasStems);

}  // namespace trimpot
