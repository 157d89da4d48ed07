// The moves that no slope would lead to.
#pragma once

#include "match/descent.h"

namespace trimpot::matching {

/// Moves one or two coordinates at a time away from the bottom, most often those that a slope says least about. Gives
/// the few moves that promise the most.
std::vector<Valley> leapsFrom(const Problem& problem, const Valley& valley, Random& random);

/// Tries the other values of each list in turn, and keeps the better.
Trial chooseFromLists(const Problem& problem, Trial start, Random& random);

}  // namespace trimpot::matching
