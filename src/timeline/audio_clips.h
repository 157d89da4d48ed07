#pragma once

#include <vector>

#include "project/project.h"

namespace trimpot {

/// A clip of audio, on samples.
struct PlacedClip {
  const Clip* clip = nullptr;  ///< For all but its times. It must stay in place while the clip plays.
  AudioOpener open;            ///< Called only once the clip begins.
  AudioFormat format;
  Frames start = 0, end = 0, fadeIn = 0, fadeOut = 0;
  Frames offset = 0, sourceLength = 0;
};

/// The sum of the clips, from time 0 to the end of the last, as wide as the widest.
std::unique_ptr<AudioSource> playClips(std::vector<PlacedClip> clips, int rate);

}  // namespace trimpot
