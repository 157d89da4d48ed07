// The blocks that lead a FLAC file.
#pragma once

#include "io/audio/survey.h"

namespace trimpot::flac {

bool starts(std::string_view bytes);

/// Adds the part that starts here, and passes it. False if its blocks are not whole.
bool survey(ByteReader& input, Survey& survey);

/// Blocks that take out of `metadata` what they hold. Empty if there is nothing to say.
std::string writeBlocks(AudioMetadata& metadata, AudioFormat format);

/// Puts `blocks` in a file that libsndfile wrote with that much room before it. Gives the `errno`, or 0.
int insertBlocks(int descriptor, std::string_view blocks);

}  // namespace trimpot::flac
