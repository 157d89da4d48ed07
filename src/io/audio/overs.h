#pragma once

#include "io/audio/audio_file.h"

namespace trimpot {

/// Lossy coding raises peaks. Once `writer` has finished `file`, this reads it back, and warns if samples that were
/// within full scale come back over it.
std::unique_ptr<AudioWriter> watchedForOvers(std::unique_ptr<AudioWriter> writer, OutputFile& file, Warn warn);

}  // namespace trimpot
