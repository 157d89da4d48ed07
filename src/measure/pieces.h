// Audio from a file or from memory, a piece at a time.
#pragma once

#include <string>

#include "analysis/sound.h"
#include "base/audio_stream.h"

namespace trimpot::measuring {

class Pieces {
 public:
  Pieces(AudioSource& source, std::size_t frames);

  /// Reads the next, and gives its length, which is 0 at the end. `sound` is then silent past that.
  std::size_t next();
  std::span<const float* const> starts() const { return {starts_.data(), starts_.size()}; }

  analysis::Sound sound;

 private:
  AudioSource& source_;
  std::size_t frames_;
  std::vector<float*> starts_;
  bool hasEnded_ = false;
};

/// The samples must outlive it. Throws `InputError` for one that is not finite, in the name of `name`.
std::unique_ptr<AudioSource> sourceOf(std::vector<const float*> channels, std::size_t frames, int rate,
                                      const std::string& name);

/// The audio files in or below a folder, by their paths from there, in order.
std::vector<std::string> audioFilesIn(const std::string& folder);

}  // namespace trimpot::measuring
