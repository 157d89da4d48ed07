// What is left of a sound once its phases are taken away.
#pragma once

#include "analysis/sound.h"

namespace trimpot::analysis {

/// The RMS in each tile of time and frequency, channel after channel.
using Tiling = std::vector<float>;

/// The same sound in several tilings, from narrow bands over its whole length to all frequencies over short parts. Long
/// tiles show a small steady difference in a random sound, and short ones a brief difference. Sounds of one rate, width
/// and length get the same tiles.
std::vector<Tiling> levelsOf(const Sound& sound);

}  // namespace trimpot::analysis
