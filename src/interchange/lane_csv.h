// Lanes as an automation file.
#pragma once

#include <span>

#include "model/automation.h"

namespace trimpot {

const char* wordFor(Shape shape);

/// Its points, or a point for each of its samples. A track's lane has other units than a plugin's.
std::vector<WrittenPoint> pointsOf(const WrittenLane& lane, bool isOfTrack = false);

std::string lanesCsv(std::span<const WrittenLane> lanes, bool areOfTrack = false);

}  // namespace trimpot
