#pragma once

#include "probes/common/probe.h"

namespace trimpot::probes {

/// Channel 0 is the sum of the held notes' velocities; 1 and 2 are the first two voices' tunings, in semitones / 128.
/// From channel 3 on come the parameters, normalised.
void describeInstrument(Probe& p);

}  // namespace trimpot::probes
