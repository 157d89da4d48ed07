// The reverberation time in each octave, by Schroeder's backward integration of the impulse response.
#include <bit>
#include <numeric>

#include "analysis/fft.h"
#include "measure/subject.h"

namespace trimpot::measuring {
namespace {

struct Slope {
  double seconds = NAN;  // To fall by 60 dB.
  bool isStraight = true;
};

// A line through the integral from -5 to -35 dB.
Slope slopeOf(std::span<const double> band, int rate) {
  std::vector<double> left(band.size());
  std::transform_inclusive_scan(band.rbegin(), band.rend(), left.rbegin(), std::plus(), [](double x) { return x * x; });
  double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  for (std::size_t i = 0; i < left.size(); i += 16) {
    const double level = 10 * std::log10(left[i] / left.front()), time = static_cast<double>(i) / rate;
    if (!(level > -35)) break;
    if (level > -5) continue;
    n += 1, x += time, y += level, xx += time * time, xy += time * level, yy += level * level;
  }
  const double covariance = n * xy - x * y, ofTime = n * xx - x * x;
  if (n < 4 || !(covariance < 0)) return {};
  return {-60 * ofTime / covariance, covariance * covariance > 0.98 * ofTime * (n * yy - y * y)};
}

double energyOf(std::span<const float> samples) {
  return std::accumulate(samples.begin(), samples.end(), 0.0, [](double sum, double x) { return sum + x * x; });
}

}  // namespace

Part measureDecay(Subject& subject) {
  constexpr double seconds = 20;
  const std::size_t lead = subject.framesIn(0.25), direct = subject.framesIn(0.01);
  Samples signal(subject.framesIn(seconds));
  signal[lead] = 0.5;
  Samples heard = subject.play(signal);
  const double whole = energyOf(heard);
  // The direct sound is no part of it. The lead leaves room for what the bands ring ahead.
  std::fill_n(heard.begin(), lead + direct, 0.0F);
  const double tail = energyOf(heard), last = energyOf(std::span(heard).last(heard.size() / 10));
  std::size_t length = heard.size();
  for (double cut = 0; length > 2 * lead && cut < 1e-9 * tail; --length)
    cut += static_cast<double>(heard[length - 1]) * heard[length - 1];

  const bool rings = tail > 1e-5 * whole;
  const std::size_t size = std::bit_ceil(length + lead);
  const analysis::Fft fft(rings ? size : 4);
  const auto bins = rings ? fft.forward(std::span(heard).first(length)) : analysis::Bins();
  std::vector<double> hertz, times;
  bool isStraight = true;
  for (const double centre : {63, 125, 250, 500, 1000, 2000, 4000, 8000}) {
    if (3 * centre > subject.rate()) break;
    hertz.push_back(centre);
    // The magnitude of a Butterworth band of the sixth order, an octave wide.
    analysis::Bins band(bins.size());
    for (std::size_t bin = 1; bin < bins.size(); ++bin) {
      const double ratio = static_cast<double>(bin) * subject.rate() / static_cast<double>(size) / centre;
      const double away = 2 * (ratio - 1 / ratio) * (ratio - 1 / ratio);
      band[bin] = bins[bin] / std::sqrt(1 + away * away * away);
    }
    const auto samples = rings ? fft.inverse(band) : std::vector<double>();
    const Slope slope = rings ? slopeOf(std::span(samples).subspan(lead, length - lead), subject.rate()) : Slope();
    times.push_back(slope.seconds);
    isStraight &= slope.isStraight || centre < 500;
  }
  Part part{
      "decay",
      {{"rt60_mid", "Reverberation time, 500 Hz to 1 kHz", "s", times.size() > 4 ? (times[3] + times[4]) / 2 : NAN}},
      {{"hz", hertz}, {"rt60", times}}};
  if (rings) part.plots = {{"hz", "rt60", {"Reverberation time", "Octave, Hz", "s", true, true, 0.2}}};
  if (!rings) {
    part.caveats.emplace_back("An impulse is over within 10 ms, so there is no decay to measure.");
  } else if (last > 1e-4 * tail) {
    part.caveats.emplace_back("It has not died away after 20 s, or makes noise of its own, so the times mean little.");
  } else if (!isStraight) {
    part.caveats.emplace_back("The decay is not even, as with echoes or a gate, so one time says little of it.");
  } else if (part.figures.front().value < 0.1) {
    part.caveats.emplace_back("So short a decay is a filter's ringing, and in low octaves that of the measurement.");
  }
  return part;
}

}  // namespace trimpot::measuring
