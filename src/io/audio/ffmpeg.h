// Formats that libsndfile lacks, by way of the ffmpeg program.
#pragma once

#include "io/audio/audio_file.h"
#include "io/audio/byte_reader.h"
#include "io/audio/metadata.h"

namespace trimpot::ffmpeg {

struct Kind {
  std::string_view name, demuxer;
};

/// The kind of a file that starts with `bytes`, if it needs ffmpeg. The demuxer is always named to ffmpeg, which would
/// otherwise follow a playlist to other files and addresses.
std::optional<Kind> kindOf(std::string_view bytes);

/// Throws `InputError` if ffmpeg is missing or refuses the file.
std::unique_ptr<AudioSource> open(ByteReader file, Kind kind, Warn warn);

/// Throws `InputError` if ffmpeg is missing.
void checkCanWrite(const std::string& path, std::string_view ending);

/// It takes out of `metadata` what the file will hold. With a `video`, the sound takes the place of that one's own.
std::unique_ptr<AudioWriter> create(OutputFile& file, std::string_view ending, AudioFormat format,
                                    const Encoding& encoding, AudioMetadata& metadata, const Video* video,
                                    const Warn& warn);

}  // namespace trimpot::ffmpeg
