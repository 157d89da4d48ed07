// Finds the samples of a WAV file or pipe, whatever its header claims.
#pragma once

#include "io/audio/survey.h"

namespace trimpot::wav {

bool starts(std::string_view bytes);

struct Header {
  std::size_t size = 0;                    ///< Up to the first sample.
  std::optional<PcmLayout> pcm;            ///< Nothing if the samples are compressed.
  std::optional<std::uint64_t> dataBytes;  ///< Nothing if the length is left open.
  std::vector<AudioMetadata::Chunk> chunks;
  bool holdsMp3 = false;  ///< Its frames are then decoded as a file of their own.
};

/// Reads a header, and leaves `input` where it was. Gives nothing if there is no whole one.
std::optional<Header> peekHeader(ByteReader& input);

/// Passes the header, and keeps its metadata.
void takeHeader(ByteReader& input, const Header& header, AudioMetadata& metadata);

/// Tells where the samples end: at the stated length if no sound follows it, or else at the next header or chunk.
class DataChunk {
 public:
  /// `input` is at the first sample, and must outlive this.
  DataChunk(ByteReader& input, const Header& header, Warn warn);
  /// How many of the next bytes are known to be samples. It is 0 only at their end.
  std::uint64_t available();

 private:
  bool soundGoesOn();

  ByteReader& input_;
  std::optional<PcmLayout> pcm_;
  Warn warn_;
  std::uint64_t start_, knownEnd_;
  bool isOpen_;
};

/// Reads the chunks after the samples.
void takeLastChunks(ByteReader& input, AudioMetadata& metadata);

/// Adds the part that starts here and passes it. False if its header is not whole.
bool survey(ByteReader& input, Survey& survey);

}  // namespace trimpot::wav
