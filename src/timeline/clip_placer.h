#pragma once

#include <map>

#include "model/tempo_map.h"
#include "timeline/audio_clips.h"

namespace trimpot {

/// Puts a project's audio clips on its samples. Each file is looked into once, and decoded once however it is cut.
class ClipPlacer {
 public:
  /// `openerOf` gives an input at the project's rate. The project must outlive the clips.
  ClipPlacer(const Project& project, const TempoMap& tempo, std::function<AudioOpener(const AudioInput&)> openerOf);

  /// Throws `InputError`, with no place.
  PlacedClip place(const Clip& clip);

 private:
  struct Source {
    std::size_t passes = 0;  // How often it is read, where 2 stands for more.
    AudioOpener open;
    AudioFormat format;
    std::optional<Frames> length;
    bool isCounted = false;
  };
  Source& entryOf(const AudioInput& input) { return sources_[{input.path, input.shared ? input.shared->start : 0}]; }
  const Source& sourceOf(const Clip& clip);

  const Timing& timing_;
  const TempoMap& tempo_;
  std::function<AudioOpener(const AudioInput&)> openerOf_;
  std::map<std::pair<std::string, std::size_t>, Source> sources_;
};

}  // namespace trimpot
