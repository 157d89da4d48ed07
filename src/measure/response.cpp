// The frequency response, from one period of noise once the plugin has had another to settle in.
#include <bit>
#include <numbers>
#include <numeric>

#include "analysis/decibels.h"
#include "analysis/fft.h"
#include "measure/subject.h"

namespace trimpot::measuring {
namespace {

analysis::Bins transferOf(Subject& subject, const analysis::Fft& fft, std::size_t period, double decibels,
                          unsigned seed) {
  const Samples noise = analysis::flatNoiseOf(analysis::amplitudeOf(decibels), period, seed);
  // It goes on after the period that counts, for a filter that rings ahead.
  Samples signal(2 * period + period / 4);
  for (std::size_t i = 0; i < signal.size(); ++i) signal[i] = noise[i % period];
  const Samples heard = subject.play(signal);
  analysis::Bins transfer = fft.forward(std::span(heard).subspan(period, period));
  for (std::size_t bin = 0; const auto& sent : fft.forward(noise)) transfer[bin++] /= sent;
  return transfer;
}

// Each octave weighs the same.
double disagreementOf(const analysis::Bins& a, const analysis::Bins& b, std::size_t firstBin) {
  double apart = 0, whole = 0;
  for (std::size_t bin = firstBin; bin < a.size(); ++bin) {
    apart += std::norm(a[bin] - b[bin]) / static_cast<double>(bin);
    whole += std::max(std::norm(a[bin]), std::norm(b[bin])) / static_cast<double>(bin);
  }
  return apart > 0 ? 10 * std::log10(apart / whole) : analysis::floorInDb;
}

}  // namespace

Part measureResponse(Subject& subject) {
  constexpr double quiet = -30, loud = -16, pointsAnOctave = 48, fullTurn = 2 * std::numbers::pi;
  const std::size_t period = std::bit_ceil(subject.framesIn(1.3));
  const double binWidth = subject.rate() / static_cast<double>(period);
  const analysis::Fft fft(period);
  const auto other = transferOf(subject, fft, period, loud, 2), transfer = transferOf(subject, fft, period, quiet, 1);

  std::vector<double> hertz, decibels, degrees, delays;
  const auto firstBin = static_cast<std::size_t>(std::ceil(10 / binWidth));
  for (std::size_t bin = firstBin; bin + 1 < transfer.size();
       bin = std::max(bin + 1, static_cast<std::size_t>(static_cast<double>(bin) * std::exp2(1 / pointsAnOctave)))) {
    hertz.push_back(static_cast<double>(bin) * binWidth);
    decibels.push_back(analysis::flooredDecibelsOf(std::abs(transfer[bin])));
    degrees.push_back(std::arg(transfer[bin]) * 360 / fullTurn);
    const double turn =
        std::arg(transfer[bin + 1] * std::conj(transfer[bin])) + std::arg(transfer[bin] * std::conj(transfer[bin - 1]));
    delays.push_back(-turn / 2 / fullTurn * static_cast<double>(period));
  }

  const auto impulse = fft.inverse(transfer);
  const auto peak = std::ranges::max_element(impulse, {}, [](double x) { return std::abs(x); }) - impulse.begin();
  const auto energyIn = [&](std::size_t from, std::size_t to) {
    return std::inner_product(&impulse[from], &impulse[to - 1], &impulse[from], 0.0);
  };
  const double energy = energyIn(0, period), disagreement = disagreementOf(transfer, other, 2 * firstBin);
  const auto ahead = static_cast<std::ptrdiff_t>(period - period / 8);
  Part part{"response",
            {{"gain_db", "Gain at 1 kHz", "dB",
              analysis::flooredDecibelsOf(
                  std::abs(transfer[std::min(std::lround(1000 / binWidth), static_cast<long>(period / 2))]))},
             {"latency", "Reported latency", "samples", static_cast<double>(subject.report().latency)},
             {"delay", "Peak of the impulse response, past that", "samples",
              static_cast<double>(peak < ahead ? peak : peak - std::ssize(impulse))}},
            {{"hz", hertz}, {"db", decibels}, {"degrees", degrees}, {"group_delay", delays}},
            {{"hz", "db", {"Magnitude", "Hz", "dB", true, false, 6, 100}},
             {"hz", "degrees", {"Phase", "Hz", "degrees", true, false, 20}},
             {"hz", "group_delay", {"Group delay", "Hz", "samples", true, false, 4}}}};
  if (energy == 0) {
    part.caveats.push_back(fmt::format("Nothing came out for noise at {} dBFS.", quiet));
  } else if (disagreement > -40) {
    part.caveats.push_back(fmt::format(
        "The plugin is not linear, or changes with time, so its response means little. It holds for noise at {} dBFS, "
        "and differs by {:.0f} dB for other noise at {} dBFS.",
        quiet, disagreement, loud));
  } else if (energyIn(period * 3 / 4, period * 7 / 8) > 1e-6 * energy) {
    part.caveats.push_back(
        "The plugin rings for more than a second, so the fine structure of these curves is not exact.");
  }
  return part;
}

}  // namespace trimpot::measuring
