#include "render/levelling.h"

#include <cmath>

#include "analysis/decibels.h"
#include "io/audio/pcm.h"

namespace trimpot {
namespace {

// Whether its samples hold such a sound with no change that a meter would show.
bool keepsLevels(const AudioOutput& output, const Report::Level& level, double peak) {
  constexpr double aboveStep = 60;
  if (output.isLossy() || isFloat(output.format().samples)) return !output.isLossy();
  const double step = analysis::decibelsOf(std::ldexp(2.0, -8 * static_cast<int>(bytesOf(output.format().samples))));
  return peak <= 0 && level.truePeak > step + aboveStep;
}

Report::Level levelOnTrial(const AudioSpool& sound, double gain, const AudioOutput& output) {
  const auto decoded = output.trial([&](AudioSink& sink) { sound.play(sink, analysis::amplitudeOf(gain)); });
  analysis::LoudnessMeter meter(decoded->format(), false);
  const AudioBlock block(decoded->format().channels);
  while (const auto count = decoded->read(block.channels(), AudioBlock::frames)) meter.write(block.channels(), count);
  return {gain, meter.integrated(), meter.truePeak()};
}

// A coder's peaks jump about as the gain changes, so it takes the best of a few trials that stay under the ceiling.
Report::Level searchLevel(const AudioSpool& sound, const Report::Level& aim, const analysis::LevelGoal& goal,
                          const AudioOutput& output) {
  constexpr int usualTrials = 4, mostTrials = 12;
  constexpr double exact = 0.02, nearCeiling = 0.15;
  std::optional<Report::Level> best;
  double gain = aim.gain, leastMiss = HUGE_VAL;
  for (int trial = 0; trial < (best ? usualTrials : mostTrials); ++trial) {
    const Report::Level level = levelOnTrial(sound, gain, output);
    const double room = goal.roomAbove({level.lufs, level.truePeak});
    double wanted = goal.loudness && std::isfinite(aim.lufs) ? aim.lufs - level.lufs : aim.gain - gain;
    // More gain into integers that clip would be a limiter.
    if (!output.isLossy() || !std::isfinite(wanted)) wanted = 0;
    if (room >= -exact) {
      if (std::abs(wanted) < leastMiss) std::tie(best, leastMiss) = std::pair(level, std::abs(wanted));
      if (std::abs(wanted) < exact || (wanted > room && room < nearCeiling)) break;
    }
    gain += std::min(wanted, room - exact * (trial + 1) * (trial + 1));
  }
  if (!best)
    fail("{}: its format cannot stay under {} dBTP. Raise {}, or choose another", output.name(), *goal.truePeak,
         option("true_peak"));
  return *best;
}

}  // namespace

Report::Level writeAtLevel(const AudioSpool& sound, const analysis::LoudnessMeter& meter,
                           const analysis::LevelGoal& goal, AudioOutput& output, const Warn& warn) {
  const analysis::Levels before{meter.integrated(), meter.truePeak()};
  const double gain = goal.gainFor(meter);
  Report::Level level{gain, meter.integrated(gain), before.truePeak + gain};
  if (std::isfinite(before.truePeak) && !keepsLevels(output, level, meter.peak() + gain))
    level = searchLevel(sound, level, goal, output);
  sound.play(output, analysis::amplitudeOf(level.gain));
  goal.warnOfMiss(output.name(), before, {level.lufs, level.truePeak}, warn);
  return level;
}

}  // namespace trimpot
