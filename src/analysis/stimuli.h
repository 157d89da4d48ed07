// Test signals.
#pragma once

#include <vector>

namespace trimpot::analysis {

using Samples = std::vector<float>;

Samples sineOf(double hertz, double amplitude, int rate, std::size_t frames);

/// One period of noise with the same magnitude in every bin of its own transform. `frames` is even.
Samples flatNoiseOf(double rms, std::size_t frames, unsigned seed);

/// A third of a second of many tones between 70 Hz and 7 kHz: one sound, at whichever rate it is sampled.
Samples toneClusterAt(int rate);

}  // namespace trimpot::analysis
