// What a plugin put out, and what can be measured in it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/spectrogram.h"
#include "base/units.h"

namespace trimpot::check {

struct Capture {
  std::vector<std::vector<float>> channels;  ///< Of the main output, with the latency left in.
  Frames latency = 0;                        ///< As reported at its start.
  bool restarted = false;                    ///< The plugin had itself restarted in the middle.

  Frames frames() const { return channels.empty() ? 0 : std::ssize(channels.front()); }
};

std::optional<Frames> firstNonFinite(const Capture& capture);
/// Finite, and not silent.
bool isAudible(const Capture& capture);

/// Of all channels, from `start` up to `end`. The peak is infinite if a sample is not finite.
double peakIn(const Capture& capture, Frames start = 0, Frames end = INT64_MAX);
double rmsIn(const Capture& capture, Frames start = 0, Frames end = INT64_MAX);
/// With the latency taken out.
analysis::Spectrogram spectrogramOf(const Capture& capture, int rate);

/// The level of the difference against that of the louder one, in decibels, with each one's latency taken out.
double differenceInDb(const Capture& a, const Capture& b);
/// The first sample, from `start` on, at which they are further apart than `tolerance`.
std::optional<Frames> firstDifference(const Capture& a, const Capture& b, Frames start, float tolerance);

/// Where in a take the noise that went in is found again.
struct Delay {
  Frames frames = 0;
  double likeness = 0;  ///< From 0 to 1, which is the noise unchanged but for its level.
};
Delay findDelay(const Capture& capture);

}  // namespace trimpot::check
