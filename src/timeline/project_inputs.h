#pragma once

#include "project/project.h"
#include "timeline/playhead.h"

namespace trimpot {

/// What a project names, opened and at the project's rate.
struct ProjectInputs {
  struct OfTrack {
    std::vector<std::unique_ptr<AudioSource>> audio;  ///< Its input, and its clips as one.
    std::optional<MidiSequence> midi;
    std::vector<AudioOpener> openers;  ///< In a live run, one for each of `audio`. A pipe's is empty.
  };

  /// With its presets and automation files read into it, and with the rate that it plays at.
  Project project;
  std::vector<OfTrack> tracks;
  std::unique_ptr<AudioSource> sidechain;
  MidiSequence silence;  ///< It has the project's tempo and no messages.
  SampleFormat sampleFormat = SampleFormat::float32;
  std::shared_ptr<const AudioMetadata> metadata;
  std::shared_ptr<const Playhead> passes;  ///< Null if the project has none.
  double midiSeconds = 0;                  ///< Where the last MIDI ends.
  Frames clipsEnd = 0;                     ///< Where the last clip of audio ends.
};

}  // namespace trimpot
