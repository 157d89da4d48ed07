// Times in bars become times in beats as soon as the signatures are known, so that nothing later meets one.
#pragma once

#include "model/tempo_map.h"
#include "project/project.h"

namespace trimpot {

/// Adds the project's signatures to those that `tempo` has.
void addSignatures(const Project& project, TempoMap& tempo);

void countInBeats(std::span<WrittenLane> lanes, const TempoMap& tempo);
/// Of its clips and passes. Throws `InputError` for a length in bars.
void countInBeats(Project& project, const TempoMap& tempo);

}  // namespace trimpot
