#include "base/audio_stream.h"

#include <algorithm>
#include <vector>

namespace trimpot {

void AudioSource::skip(Frames frames) {
  constexpr Frames block = 4096;
  const auto width = static_cast<std::size_t>(format().channels);
  std::vector<float> samples(width * block);
  std::vector<float*> channels(width);
  for (std::size_t c = 0; c < width; ++c) channels[c] = &samples[c * block];
  for (; frames > 0; frames -= block) {
    const auto wanted = static_cast<std::size_t>(std::min(frames, block));
    if (read(channels, wanted) < wanted) return;
  }
}

Frames countFrames(AudioSource& source) {
  std::vector<float> samples(8192);
  const std::vector<float*> channels(source.format().channels, samples.data());
  Frames total = 0;
  while (const auto count = source.read(channels, samples.size())) total += static_cast<Frames>(count);
  return total;
}

}  // namespace trimpot
