// The tags of MP3, which WAV and AIFF borrow.
#pragma once

#include "io/audio/byte_reader.h"
#include "io/audio/metadata.h"

namespace trimpot::id3 {

/// Whether an ID3v2 tag starts here.
bool starts(std::string_view bytes);

/// The size of the ID3v2, ID3v1, APE or Lyrics3 tag that starts `ahead` bytes into `input`, or 0.
std::uint64_t sizeOfTag(ByteReader& input, std::size_t ahead = 0);

/// Reads and passes such a tag. False if none is next.
bool take(ByteReader& input, AudioMetadata& metadata);

/// Reads an ID3v2 tag of version 2, 3 or 4.
void read(std::string_view tag, AudioMetadata& metadata);

/// An ID3v2.4 tag, which takes the tags, pictures, markers and ID3 frames out of `metadata`. Empty if there are none.
std::string write(AudioMetadata& metadata);

}  // namespace trimpot::id3
