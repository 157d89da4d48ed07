// The chunks of AIFF.
#pragma once

#include "io/audio/survey.h"

namespace trimpot::aiff {

bool starts(std::string_view bytes);

/// Adds the part that starts here, and passes it.
bool survey(ByteReader& input, Survey& survey);

/// Chunks that take out of `metadata` what they hold.
std::string writeChunks(AudioMetadata& metadata, AudioFormat format);

/// Completes a file that libsndfile wrote, with `chunks` after its samples. Gives the `errno`, or 0.
int complete(int descriptor, std::uint64_t dataBytes, std::size_t frameBytes, std::string_view chunks);

}  // namespace trimpot::aiff
