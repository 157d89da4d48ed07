#pragma once

#include "timeline/audio_clips.h"

namespace trimpot {

/// Room for audio, a pointer a channel.
class AudioScratch {
 public:
  AudioScratch(int channels, Frames frames) : samples_(channels * frames), channels_(channels), frames_(frames) {}

  std::span<float* const> from(Frames start) {
    for (std::size_t i = 0; i < channels_.size(); ++i) channels_[i] = samples_.data() + i * frames_ + start;
    return channels_;
  }

 private:
  std::vector<float> samples_;
  std::vector<float*> channels_;
  Frames frames_;
};

/// What a clip plays from its start on: looped, reversed, stretched and shifted, but not yet faded. It refers to
/// `placed`.
std::unique_ptr<AudioSource> openClip(const PlacedClip& placed);

}  // namespace trimpot
