// The level that comes out for each that goes in, and how quickly the gain follows.
#include <numeric>

#include "analysis/decibels.h"
#include "base/samples.h"
#include "measure/subject.h"

namespace trimpot::measuring {
namespace {

// A square wave has one level at every sample, so a detector of peaks and one of RMS both meet a clean step.
class StepMeter {
 public:
  static constexpr double low = -60, high = -6;

  explicit StepMeter(Subject& subject)
      : rate_(subject.rate()), up_(subject.framesIn(2) / period * period), down_(2 * up_) {
    Samples signal(down_ + 3 * up_);
    const std::array levels{analysis::amplitudeOf(low), analysis::amplitudeOf(high)};
    for (std::size_t i = 0; i < signal.size(); ++i)
      signal[i] = static_cast<float>(levels.at(i >= up_ && i < down_) * (i % period < half ? 1 : -1));
    heard_ = subject.play(signal);
  }

  /// From the low level to the high one.
  double change() const { return loudGain() - quietGain(); }
  double attack() const { return millisecondsTo(up_, down_, high, quietGain(), loudGain()); }
  double release() const { return millisecondsTo(down_, heard_.size() - up_ / 8, low, loudGain(), quietGain()); }
  /// Whether the level is still long before the end of each step.
  bool settles() const {
    return std::abs(gainAt(down_ - up_ / 2, high) - loudGain()) < 0.5 &&
           std::abs(gainAt(down_ + 2 * up_, low) - quietGain()) < 0.5;
  }

 private:
  static constexpr std::size_t half = 12, period = 2 * half;

  double gainAt(std::size_t start, double level) const {
    const float* first = &heard_[start];
    return analysis::flooredDecibelsOf(std::sqrt(std::inner_product(first, first + half, first, 0.0) / half)) - level;
  }
  // Before any look-ahead begins.
  double quietGain() const { return gainAt(up_ - up_ / 8, low); }
  double loudGain() const { return gainAt(down_ - up_ / 8, high); }

  double millisecondsTo(std::size_t start, std::size_t end, double level, double from, double to) const {
    const double share = 1 - std::exp(-1);
    double lastTime = 0, last = 0;
    for (std::size_t i = start; i + half <= end; i += half) {
      const double done = (gainAt(i, level) - from) / (to - from),
                   time = static_cast<double>(i - start) + (half + 1) / 2.0;
      if (done >= share) return 1000 * std::lerp(lastTime, time, (share - last) / (done - last)) / rate_;
      std::tie(lastTime, last) = std::pair(time, done);
    }
    return NAN;
  }

  int rate_;
  std::size_t up_, down_;
  Samples heard_;
};

}  // namespace

Part measureDynamics(Subject& subject) {
  constexpr int lowest = -60, step = 2;
  const std::size_t held = subject.framesIn(0.5), levels = 1 - lowest / step;
  // Samples meet the crest of this frequency in every phase.
  Samples signal = analysis::sineOf(std::min(997.0, 0.2493 * subject.rate()), 1, subject.rate(), levels * held);
  std::vector<double> in, out;
  for (std::size_t i = 0; i < levels; ++i) {
    const auto amplitude =
        static_cast<float>(analysis::amplitudeOf(in.emplace_back(lowest + step * static_cast<int>(i))));
    for (float& sample : std::span(signal).subspan(i * held, held)) sample *= amplitude;
  }
  const Samples heard = subject.play(signal);
  for (std::size_t i = 0; i < levels; ++i)
    out.push_back(analysis::flooredDecibelsOf(peakOf(std::span(heard).subspan(i * held + held * 7 / 10, held / 5))));

  const StepMeter meter(subject);
  double mostGain = -HUGE_VAL, leastGain = HUGE_VAL;
  for (std::size_t i = 0; i < levels; ++i) {
    mostGain = std::max(mostGain, out[i] - in[i]);
    leastGain = std::min(leastGain, out[i] - in[i]);
  }
  const bool moves = std::abs(meter.change()) >= 1 && mostGain - leastGain >= 0.5;
  Part part{"dynamics",
            {{"attack_ms", "Attack", "ms", moves ? meter.attack() : NAN},
             {"release_ms", "Release", "ms", moves ? meter.release() : NAN}},
            {{"in_db", in}, {"out_db", out}},
            {{"in_db", "out_db", {"Level of a sine", "Input, dBFS", "Output, dBFS", false, false, 10, 100}}}};
  if (!moves) {
    part.caveats.push_back(fmt::format("The gain is the same at {} and {} dBFS, so there is no attack or release.",
                                       StepMeter::low, StepMeter::high));
  } else if (!meter.settles()) {
    part.caveats.emplace_back(
        "The level does not come to rest, so the times mean little: the plugin rings, modulates or is very slow.");
  } else if (std::max(meter.attack(), meter.release()) < 12'000.0 / subject.rate()) {
    part.caveats.emplace_back(
        "The gain follows at once, as in a waveshaper, so the times are only the limit of the measurement.");
  }
  return part;
}

}  // namespace trimpot::measuring
