#pragma once

#include <string>
#include <string_view>

#include "base/audio_stream.h"

namespace trimpot {

/// Throws `InputError` unless the codec of a file with this ending has that bit rate at this format.
void checkBitrate(const std::string& path, std::string_view ending, AudioFormat format, int bitrate);

/// libsndfile's level of compression for it, for ".mp3", ".ogg" and ".opus".
double compressionFor(std::string_view ending, AudioFormat format, int bitrate);

}  // namespace trimpot
