// The pages of Ogg Vorbis and Opus.
#pragma once

#include "io/audio/survey.h"
#include "platform/output_file.h"

namespace trimpot::ogg {

/// Whether a stream's first page starts here.
bool starts(std::string_view bytes);

/// Adds the link of a chain that starts here, and passes it.
bool survey(ByteReader& input, Survey& survey);

/// Copies what libsndfile encoded, with these `comments` if there are any, and with a fixed serial number in place of
/// the one that it draws from the clock.
void copy(ByteReader encoded, std::string_view comments, OutputFile& file);

}  // namespace trimpot::ogg
