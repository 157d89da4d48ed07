// The tags of Ogg Vorbis, Opus and FLAC.
#pragma once

#include "io/audio/metadata.h"

namespace trimpot::vorbis {

void readComments(std::string_view bytes, AudioMetadata& metadata);
/// Takes the tags, timecode, markers, pictures and a loop out of `metadata`. Empty if it has none of them.
std::string writeComments(AudioMetadata& metadata);

/// FLAC's block for a picture, which a comment holds in base 64.
void readPicture(std::string_view block, AudioMetadata& metadata);
std::string writePicture(const AudioMetadata::Picture& picture);

}  // namespace trimpot::vorbis
