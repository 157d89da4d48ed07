// What can be found wrong with a project before any file is read. Each throws `InputError`.
#pragma once

#include "project/project.h"

namespace trimpot {

void checkTiming(const Timing& timing);
void checkPlugin(const PluginSpec& plugin);
/// All but its files and its length, which depend on how it is played.
void checkStructure(const Project& project);
/// No output may be an input or another output.
void checkDistinct(std::span<const std::string> inputs, std::span<const std::string> outputs);
/// For a render: all of the above, and that there is something to play.
void checkProject(const Project& project);

/// Mono goes into every column of a matrix. Any other width must be their number.
void checkColumns(const ChannelMatrix& matrix, int channels);

}  // namespace trimpot
