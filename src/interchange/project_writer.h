// Writes trimpot's own files from a project that was read from a DAW's.
#pragma once

#include <span>

#include "project/project.h"

namespace trimpot {

/// Writes the project file at `path`, and its presets, lanes, MIDI and audio into the folder "NAME-files" beside it.
/// The project is one that a DAW's reader gives: its states, lanes and MIDI are in memory, and its times in seconds.
void writeProjectJson(const Project& project, const std::string& path);

/// An automation file.
std::string lanesCsv(std::span<const WrittenLane> lanes);

/// A MIDI file whose beats are those of `tempo`, however its microseconds round.
std::string midiOnBeats(std::vector<MidiMessage> messages, const TempoMap& tempo);

}  // namespace trimpot
