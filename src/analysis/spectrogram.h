// A coarse picture of a sound in seconds and hertz, which is alike at every sample rate.
#pragma once

#include "analysis/sound.h"

namespace trimpot::analysis {

/// The power of all channels in half octaves from 100 Hz to 6.4 kHz, every 40 ms.
using Spectrogram = std::vector<double>;
Spectrogram spectrogramOf(const Sound& sound);

/// The mean difference in decibels, where either is within 40 dB of the loudest place.
double distanceBetween(const Spectrogram& a, const Spectrogram& b);

}  // namespace trimpot::analysis
