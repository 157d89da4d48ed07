#pragma once

#include "match/problem.h"

namespace trimpot::matching {

/// CMA-ES, as in Hansen's tutorial, for problems that give only a cost. It returns once its cloud of points has shrunk
/// to nothing, or has stopped gaining.
void evolve(const Problem& problem, Vector mean, double spread, Random& random);

}  // namespace trimpot::matching
