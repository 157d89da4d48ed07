// The picture of an input, and all else that goes with its sound into an output.
#pragma once

#include "base/diagnostic.h"
#include "io/audio/byte_reader.h"
#include "io/audio/ffmpeg_program.h"

namespace trimpot::ffmpeg {

/// When the first picture and the first sample are due, in seconds.
struct Starts {
  double picture = 0, sound = 0;

  /// The silence before the sound, for a render that begins with the picture.
  double soundDelay() const;
};
Starts startsOf(const std::string& program, const ByteReader& file, std::string_view demuxer);

struct Video {
  enum class Kind { picture, sound, other };
  struct Stream {
    int index = 0;
    Kind kind = Kind::other;  ///< Only the sound that is rendered is `sound`.
    std::string description;
  };

  std::string path, demuxer;
  std::vector<Stream> streams;
  double start = 0;         ///< Where a render's time 0 lies in it.
  double pictureDelay = 0;  ///< From there to its first picture.
  double seconds = 0;       ///< From `start` on, it lasts at least so long.

  /// Whether a file of this name is meant to take its picture. WebM is also a format for sound alone.
  bool goesInto(std::string_view name) const;
  /// For a command whose first input is the new sound: a second input, and what to take from each.
  Arguments arguments() const;
};

/// Nothing unless it is a file with a picture and sound.
std::optional<Video> videoIn(const std::string& path);

}  // namespace trimpot::ffmpeg
