// A job, changed in one respect. Each has an excerpt.
#pragma once

#include "project/project.h"

namespace trimpot::verify {

bool hasLanes(const Project& job);
/// Whether anything in it can make the host cut a block short.
bool mayCutBlocks(const Project& job);
bool reuses(const Project& job);

/// Far longer than the job's own. Each `number` gives another, so that what runs freely, as an LFO does, is met in
/// another phase.
double longPreroll(const Project& job, std::size_t number);
double longWait(const Project& job);

Project withPreroll(Project job, double seconds);
Project withWait(Project job, double seconds);
Project withPace(Project job, std::optional<double> pace);
Project withLanesHeld(Project job);
Project withoutLaneCuts(Project job, int block);
Project withWholeBlocks(Project job, int block);
Project withOtherCuts(Project job);
Project withReuse(Project job, bool reuses);
/// Its plugins keep their defaults.
Project withoutSettings(Project job);
/// It stops in the middle of its sound, and is not paced.
Project brokenOff(Project job);

}  // namespace trimpot::verify
