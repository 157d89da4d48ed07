#pragma once

#include <functional>
#include <vector>

#include "project/project.h"

namespace trimpot {

/// A clip of audio, on samples.
struct PlacedClip {
  std::function<std::unique_ptr<AudioSource>()> open;  ///< Called only once the clip begins.
  AudioFormat format;
  Frames start = 0, end = 0, offset = 0, fadeIn = 0, fadeOut = 0;
  float gain = 1;
  bool loops = false;
  FadeShape fadeInShape = FadeShape::linear, fadeOutShape = FadeShape::linear;
};

/// The sum of the clips, from time 0 to the end of the last, as wide as the widest.
std::unique_ptr<AudioSource> playClips(std::vector<PlacedClip> clips, int rate);

/// Reads to the end.
Frames countFrames(AudioSource& source);

}  // namespace trimpot
