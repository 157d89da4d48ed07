// A search for problems whose trials have residuals. These tell far more than a cost does.
#pragma once

#include <optional>

#include "match/slopes.h"

namespace trimpot::matching {

/// The bottom of one valley.
struct Valley {
  Trial bottom;
  std::optional<Slopes> slopes;
};

/// Goes downhill until a round gains less than `leastGain`, as a share of the cost. It gives up sooner on a valley that
/// will not get below `rival`. If `start` has slopes, which may be a neighbour's, the first round makes do with them.
Valley descend(const Problem& problem, Valley start, double radius, double leastGain, double rival, Random& random);

}  // namespace trimpot::matching
