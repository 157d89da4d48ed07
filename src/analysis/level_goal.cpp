#include "analysis/level_goal.h"

#include <algorithm>
#include <cmath>

#include "base/quantity.h"

namespace trimpot::analysis {

double LevelGoal::roomAbove(Levels levels) const {
  constexpr double margin = 0.03;  // Meters differ a little, and rounding to integers adds its noise.
  return truePeak ? *truePeak - margin - levels.truePeak : HUGE_VAL;
}

double LevelGoal::gainFor(const LoudnessMeter& meter) const {
  constexpr int rounds = 4;
  double gain = 0;
  // Each gain lets other parts through the gate.
  for (int i = 0; loudness && i < rounds && std::isfinite(meter.integrated(gain)); ++i)
    gain += *loudness - meter.integrated(gain);
  return std::min(gain, roomAbove({.truePeak = meter.truePeak()}));
}

void LevelGoal::warnOfMiss(const std::string& name, Levels before, Levels reached, const Warn& warn) const {
  constexpr double tolerance = 0.05, nearCeiling = 0.5;
  if (!loudness || std::abs(reached.lufs - *loudness) <= tolerance) return;
  if (!std::isfinite(before.lufs)) {
    warn({Code::optionUnused,
          say("{} needs 0.4 s above -70 LUFS, and {} is silent or too short, so its level is {}", option("loudness"),
              name, roomAbove(before) < 0 ? "only brought under the ceiling" : "left as it was")});
  } else if (roomAbove(reached) < nearCeiling || roomAbove(before) < *loudness - before.lufs) {
    warn({Code::levelMissed,
          say("{} reaches {:.1f} LUFS, not {}, since {} holds it under {} dBTP. For more, end the chain with a limiter",
              name, reached.lufs, formatNumber(*loudness), option("true_peak"), formatNumber(*truePeak))});
  } else {
    warn({Code::levelMissed,
          say("{} reaches {:.1f} LUFS, not {}, since its format cannot hold that level. Change {}, or the format", name,
              reached.lufs, formatNumber(*loudness), option("loudness"))});
  }
}

}  // namespace trimpot::analysis
