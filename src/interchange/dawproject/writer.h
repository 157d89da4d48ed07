#pragma once

#include "interchange/import.h"

namespace trimpot::dawproject {

/// Whether a plugin's state and lanes can be written as they stand, without the plugin's help: it is named by its id,
/// its state is in memory, and its lanes are straight lines over seconds between bare values.
bool isPortable(const PluginSpec& plugin);

/// What the format cannot hold of a project that `writeProject` takes.
std::vector<Obstacle> obstaclesToWriting(const Project& project);

/// Writes all that the format holds, with the audio inside. Each plugin is portable, no lane is in a file, and each
/// track's MIDI is one list of messages. `tempo` is the map that the project plays by.
void writeProject(const Project& project, const TempoMap& tempo, const std::string& path);

}  // namespace trimpot::dawproject
