// Finds the parts of a file, and decodes those that need no library.
#include "fuzz/audio.h"

#include "io/audio/decoders.h"
#include "io/audio/ffmpeg.h"

void trimpot::tryInput(std::string_view bytes) {
  ffmpeg::kindOf(bytes);
  const auto file = fileOf(bytes);
  Survey survey;
  surveyFile(file, survey);
  std::uint64_t end = 0;
  for (const AudioPart& part : survey.parts) {
    for (const Extent& extent : part.bytes.extents) {
      require(extent.start >= end && extent.end() <= bytes.size());
      end = extent.end();
    }
    if (!part.pcm) continue;
    const auto source = decodePart(file, part, "input", {}).source;
    std::vector<float> samples(bytes.size() + 1);
    const std::vector channels(static_cast<std::size_t>(source->format().channels), samples.data());
    require(source->length() == static_cast<Frames>(source->read(channels, samples.size())));
  }
}
