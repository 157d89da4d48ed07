// What a plugin adds to pure tones, and to silence.
#include <bit>
#include <numeric>

#include "analysis/decibels.h"
#include "analysis/difference.h"
#include "analysis/spectrum.h"
#include "measure/subject.h"

namespace trimpot::measuring {
namespace {

constexpr int highestHarmonic = 10;

double ratioInDb(double power, double reference) {
  return reference > 0 ? analysis::flooredDecibelsOf(std::sqrt(power / reference)) : NAN;
}

class ToneMeter {
 public:
  explicit ToneMeter(Subject& subject)
      : subject_(subject),
        spectrum_(std::bit_ceil(subject.framesIn(0.33)), analysis::Spectrum::Window::kaiser),
        settling_(subject.framesIn(0.4)),
        binWidth_(subject.rate() / static_cast<double>(spectrum_.size())) {}

  Samples tone(double hertz, double decibels) const {
    return analysis::sineOf(hertz, analysis::amplitudeOf(decibels), subject_.rate(),
                            settling_ + spectrum_.size() * 5 / 4);
  }
  void listenTo(const Samples& heard) { power_ = spectrum_.powerAround(heard, settling_ + spectrum_.size() / 2); }
  void play(double hertz, double decibels) { listenTo(subject_.play(tone(hertz, decibels))); }

  bool canTell(double hertz) const { return hertz > 2 * spread() && hertz + spread() < subject_.rate() / 2.0; }
  double spread() const { return lobe * binWidth_; }
  double total() const { return std::accumulate(power_.begin() + lobe + 1, power_.end(), 0.0); }
  double powerAt(double hertz) const {
    if (!canTell(hertz)) return 0;
    const auto bins = power_.subspan(static_cast<std::size_t>(std::lround(hertz / binWidth_) - lobe), 2 * lobe + 1);
    return std::accumulate(bins.begin(), bins.end(), 0.0);
  }
  double harmonicsOf(double hertz) const {
    double sum = 0;
    for (int order = 2; order <= highestHarmonic; ++order) sum += powerAt(order * hertz);
    return sum;
  }
  double distortionAt(double hertz, double decibels) {
    play(hertz, decibels);
    return ratioInDb(harmonicsOf(hertz), powerAt(hertz));
  }

 private:
  static constexpr int lobe = 7;

  Subject& subject_;
  analysis::Spectrum spectrum_;
  std::size_t settling_;
  double binWidth_;
  std::span<const double> power_;
};

// As SMPTE has it: 60 Hz and 7 kHz at 4 to 1, and the sidebands against the high tone.
double intermodulationOf(Subject& subject, ToneMeter& meter) {
  constexpr double low = 60;
  const double high = std::min(7000.0, 0.3 * subject.rate());
  Samples signal = meter.tone(low, -12 + analysis::decibelsOf(0.8));
  std::ranges::transform(signal, meter.tone(high, -12 + analysis::decibelsOf(0.2)), signal.begin(), std::plus());
  meter.listenTo(subject.play(signal));
  double sidebands = 0;
  for (int order = 1; order <= 4; ++order)
    sidebands += meter.powerAt(high - order * low) + meter.powerAt(high + order * low);
  return ratioInDb(sidebands, meter.powerAt(high));
}

// The harmonics of a high tone that lie above Nyquist, where they are folded to.
double aliasingOf(Subject& subject, ToneMeter& meter) {
  const double hertz = 0.2113 * subject.rate();  // None of the first 40 is folded onto another.
  meter.play(hertz, -6);
  double folded = 0;
  for (int order = 3; order <= 40; ++order)
    folded += meter.powerAt(std::abs(std::remainder(order * hertz, subject.rate())));
  return ratioInDb(folded, meter.powerAt(hertz));
}

double crosstalkOf(Subject& subject, ToneMeter& meter, double hertz) {
  if (subject.channels() < 2) return NAN;
  const auto heard = subject.play(meter.tone(hertz, -12), 1);
  if (heard.size() < 2) return NAN;
  meter.listenTo(heard[0]);
  const double left = meter.powerAt(hertz);
  meter.listenTo(heard[1]);
  return ratioInDb(meter.powerAt(hertz), left);
}

}  // namespace

Part measureHarmonics(Subject& subject) {
  constexpr double hertz = 1000, level = -12;
  ToneMeter meter(subject);
  const double distortion = meter.distortionAt(hertz, level), fundamental = meter.powerAt(hertz);
  const double others = meter.total() - fundamental - meter.harmonicsOf(hertz);
  std::vector<double> orders, harmonics, levels, byLevel, frequencies, byFrequency;
  for (int order = 2; order <= highestHarmonic && meter.canTell(order * hertz); ++order) {
    orders.push_back(order);
    harmonics.push_back(ratioInDb(meter.powerAt(order * hertz), fundamental));
  }
  for (int decibels = -60; decibels <= 0; decibels += 6)
    byLevel.push_back(meter.distortionAt(hertz, levels.emplace_back(decibels)));
  for (const double each : {63, 125, 250, 500, 1000, 2000, 4000, 6300}) {
    if (meter.canTell(3 * each)) byFrequency.push_back(meter.distortionAt(frequencies.emplace_back(each), level));
  }
  const double noise = analysis::levelOf({subject.rate(), {subject.play(Samples(subject.framesIn(1)))}});

  Part part{"harmonics",
            {{"thd_db", "THD at 1 kHz, -12 dBFS", "dB", distortion},
             {"intermodulation", "Intermodulation", "dB", intermodulationOf(subject, meter)},
             {"aliasing", "Aliasing", "dB", aliasingOf(subject, meter)},
             {"noise", "Noise, with no input", "dBFS", analysis::flooredDecibelsOf(noise)},
             {"crosstalk", "Crosstalk, left to right", "dB", crosstalkOf(subject, meter, hertz)}},
            {{"order", orders},
             {"db", harmonics},
             {"in_db", levels},
             {"thd_by_level", byLevel},
             {"hz", frequencies},
             {"thd_by_hz", byFrequency}},
            {{"order", "db", {"Harmonics of 1 kHz at -12 dBFS", "Harmonic", "dB below the tone", false, true, 20, 140}},
             {"in_db", "thd_by_level", {"THD over level, at 1 kHz", "Input, dBFS", "dB", false, true, 20}},
             {"hz", "thd_by_hz", {"THD over frequency, at -12 dBFS", "Hz", "dB", true, true, 20}}}};
  if (!(fundamental > 1e-10)) {
    part.caveats.emplace_back("Hardly any of a tone of 1 kHz comes out, so ratios to it mean little.");
  } else if (const double rest = ratioInDb(others, fundamental); rest > std::max(distortion, -80.0)) {
    part.caveats.push_back(fmt::format(
        "Noise, modulation or a tail, at {:.0f} dB, outweighs the harmonics, so THD says little of the sound.", rest));
  } else if (distortion < -130) {
    part.caveats.emplace_back("Figures below -130 dB are the rounding of 32-bit samples.");
  }
  return part;
}

}  // namespace trimpot::measuring
