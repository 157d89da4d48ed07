// Writes trimpot's own project files.
#pragma once

#include <map>

#include "interchange/lane_csv.h"
#include "project/project.h"

namespace trimpot {

/// Writes the project file at `path`, and its presets, lanes, MIDI and audio into the folder "NAME-files" beside it.
void writeProjectJson(const Project& project, const std::string& path);

/// That folder.
std::string folderBeside(const std::string& path);

/// What a project that was played is written as. It refers to the files that it names, and copies none.
struct ProjectTexts {
  std::string json;
  std::map<std::string, std::string> files;  ///< By path: the presets, lanes and MIDI that were in memory.
};
/// All paths are absolute, and no audio is in shared memory. `original` is the text of the project file that it came
/// from, if any. What that has beside the sound is kept: its outputs, their options, and "meta".
ProjectTexts projectTexts(const Project& project, const std::string& path, const std::string& original = {});

/// A MIDI file whose beats are those of `tempo`, however its microseconds round.
std::string midiOnBeats(std::vector<MidiMessage> messages, const TempoMap& tempo);

}  // namespace trimpot
