// The samples of one part of a file.
#pragma once

#include "io/audio/wav_reader.h"

namespace trimpot {

struct Decoder {
  std::unique_ptr<AudioSource> source;
  std::string problem;  ///< Why there is no source.
};

/// `name` is the part's, for messages. A file of a kind that we do not survey adds its tags to `metadata`.
Decoder decodePart(const ByteReader& file, const AudioPart& part, const std::string& name, const Warn& warn,
                   AudioMetadata* metadata = nullptr);

/// The uncompressed samples that come next in `pipe`, which must outlive the source.
std::unique_ptr<AudioSource> decodePipedWav(ByteReader& pipe, const wav::Header& header, const Warn& warn);

}  // namespace trimpot
