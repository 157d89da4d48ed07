#pragma once

#include "project/project.h"

namespace trimpot {

double beatsOf(Time time, const TempoMap& tempo, int rate);

/// From the project's own points, without its signatures. Throws `InputError` if they are out of order.
TempoMap writtenTempo(const Project& project);
/// Its points of tempo, with beats in place of bars.
std::vector<TempoPoint> tempoInBeats(const Project& project);

}  // namespace trimpot
