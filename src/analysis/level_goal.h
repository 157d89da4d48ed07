#pragma once

#include "analysis/loudness.h"
#include "base/diagnostic.h"

namespace trimpot::analysis {

/// In LUFS and dBTP; -inf where there is nothing to measure.
struct Levels {
  double lufs = 0, truePeak = 0;
};

/// A loudness to reach and a ceiling to stay under, by one gain alone.
struct LevelGoal {
  std::optional<double> loudness, truePeak;

  /// In decibels, for the sound that `meter` has heard.
  double gainFor(const LoudnessMeter& meter) const;
  /// How many decibels a sound of these levels may yet be raised; negative if it must be lowered.
  double roomAbove(Levels levels) const;
  /// Warns if the result, `reached`, is not at the loudness.
  void warnOfMiss(const std::string& name, Levels before, Levels reached, const Warn& warn) const;
};

}  // namespace trimpot::analysis
