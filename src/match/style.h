#pragma once

#include "analysis/sound.h"
#include "match/linear.h"

namespace trimpot::matching {

/// What two recordings of different notes can share: their level, spectrum, dynamics, width and decay. All are in
/// decibels, weighted so that the length of a difference is a weighted RMS.
Vector styleOf(const analysis::Sound& sound);

}  // namespace trimpot::matching
