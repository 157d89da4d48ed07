// What every plugin under test is played: white noise, and one note.
#pragma once

#include <string>

#include "check/findings.h"

namespace trimpot::check {

constexpr const char* noiseFile = "noise.wav";
constexpr const char* noteFile = "note.mid";
constexpr std::uint8_t noteKey = 60, noteVelocity = 100;

/// The same for every seed, and different on every channel. [audio]
float noiseAt(int channel, Frames position);

/// Writes a second of both into `folder`, as far as the plugin takes them.
void saveStimulus(const std::string& folder, const Survey& survey, int rate);

}  // namespace trimpot::check
