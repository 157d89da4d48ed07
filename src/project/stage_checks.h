#pragma once

#include "project/routing.h"

namespace trimpot {

/// What can be found wrong with scenes, controls and passes before any plugin is loaded. Throws `InputError`.
void checkStage(const Project& project, const Routing& routing);
void checkControl(const MidiControl& control);

/// `song.json:12: scene "Lead"`, for messages.
std::string placeOf(const Scene& scene, const std::string& within = {});
std::string placeOf(const MidiControl& control);

}  // namespace trimpot
