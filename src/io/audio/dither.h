#pragma once

#include <memory>

#include "io/audio/audio_file.h"

namespace trimpot {

/// Adds triangular noise of one step either way before `writer` rounds, to integers of up to 24 bits. The noise
/// depends only on the seed and a sample's place in the file, so a render repeats exactly at any block size.
std::unique_ptr<AudioWriter> dithered(std::unique_ptr<AudioWriter> writer, std::uint64_t seed);

}  // namespace trimpot
