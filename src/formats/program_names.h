#pragma once

#include <vector>

#include "model/ports.h"

namespace trimpot {

/// Puts " (2)", " (3)" and so on after names that repeat, so that each program can be chosen.
void numberRepeatedNames(std::vector<Program>& programs);

}  // namespace trimpot
