// Finds all the sounds in a file, which may be several files joined, without decoding them.
#pragma once

#include "base/diagnostic.h"
#include "io/audio/byte_reader.h"
#include "io/audio/metadata.h"

namespace trimpot {

/// The file that a decoder is shown: `head`, then stretches of the real one.
struct Excerpt {
  std::string head;
  std::vector<Extent> extents;
};

/// Samples that need no decoder.
struct PcmLayout {
  AudioFormat format;
  SampleFormat stored{};
  int shift = 0;  ///< How many bits lie unused above each sample.
};

/// What was one file before any joining.
struct AudioPart {
  enum class Kind { other, wav, aiff, flac, ogg, mpeg };

  Kind kind = Kind::other;
  Excerpt bytes;
  std::optional<PcmLayout> pcm;
  Frames statedFrames = 0;  ///< By a header that the decoder does not see.
  std::uint32_t mask = 0;
  bool isInVorbisOrder = false;
  bool isDamaged = false;

  struct Mpeg {
    std::uint64_t stream = 0;              ///< The bits that all of its frames' headers share.
    std::uint64_t frames = 0, stated = 0;  ///< `stated` is the Xing header's count.
  } mpeg;
};

struct Survey {
  /// Starts a part. Throws `InputError` past the limit.
  AudioPart& addPart(AudioPart::Kind kind, const std::string& name);
  /// Where the newest part's metadata goes. Only the first part's is carried over.
  AudioMetadata& metadataOfPart() { return parts.size() + partsBefore <= 1 ? metadata : laterMetadata; }

  Warn warn;
  std::size_t partsBefore = 0;  ///< Those that a pipe has given already.
  std::vector<AudioPart> parts;
  AudioMetadata metadata, laterMetadata;
  std::uint64_t strayBytes = 0;  ///< Neither sound, nor metadata, nor zeros.
};

/// Surveys the rest of a file. It finds no part if the file starts as none of the kinds.
void surveyFile(ByteReader input, Survey& survey);

/// For a file of any other kind. It is one part, or where its header comes again, several.
void surveyOtherFile(ByteReader input, Survey& survey);

/// Whether `bytes` start as a kind that `surveyFile` knows, or as a tag.
bool startsPartOrTag(std::string_view bytes);

/// The warning for sound that goes on past the length in its header.
Diagnostic longerThanStated(const std::string& name);
Diagnostic strayBytesIn(const std::string& name, std::uint64_t count);

}  // namespace trimpot
