// Reads a file's metadata, and writes it in each container's form at another rate.
#include "fuzz/audio.h"
#include "io/audio/aiff.h"
#include "io/audio/flac.h"
#include "io/audio/id3.h"
#include "io/audio/vorbis_comment.h"
#include "io/audio/wav.h"
#include "io/audio/wav_metadata.h"

void trimpot::tryInput(std::string_view bytes) {
  constexpr AudioFormat before{1, 8000}, after{2, 44100};
  Survey survey;
  surveyFile(fileOf(bytes), survey);
  wav::interpretChunks(survey.metadata);
  interpretTags(survey.metadata, before);
  std::vector copies(5, atRate(survey.metadata, after.rate));
  aiff::writeChunks(copies[0], after);
  flac::writeBlocks(copies[1], after);
  vorbis::writeComments(copies[2]);
  id3::write(copies[3]);
  const auto header = wav::header({after, 0}, wav::writeChunks(copies[4], after, before.rate));
  for (const auto& rest : copies) describeRest(rest);

  Survey again;
  surveyFile(fileOf(header), again);
  require(again.parts.size() == 1 && again.strayBytes == 0);
}
