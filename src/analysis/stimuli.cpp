#include "analysis/stimuli.h"

#include <algorithm>
#include <numbers>
#include <random>

#include "analysis/fft.h"

namespace trimpot::analysis {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;

double randomPhase(std::mt19937& random) { return fullTurn * static_cast<double>(random()) * 0x1p-32; }

}  // namespace

Samples sineOf(double hertz, double amplitude, int rate, std::size_t frames) {
  Samples samples(frames);
  for (std::size_t i = 0; i < frames; ++i)
    samples[i] = static_cast<float>(amplitude * std::sin(fullTurn * hertz * static_cast<double>(i) / rate));
  return samples;
}

Samples flatNoiseOf(double rms, std::size_t frames, unsigned seed) {
  std::mt19937 random(seed);
  const double magnitude = rms * std::sqrt(static_cast<double>(frames));
  Bins bins(frames / 2 + 1, magnitude);
  for (std::size_t bin = 1; bin + 1 < bins.size(); ++bin) bins[bin] = std::polar(magnitude, randomPhase(random));
  const auto samples = Fft(frames).inverse(bins);
  return {samples.begin(), samples.end()};
}

Samples toneClusterAt(int rate) {
  constexpr int tones = 100;
  constexpr double amplitude = 0.02, fade = 0.005;
  Samples samples(rate / 3);
  std::mt19937 random(1);
  for (int tone = 0; tone < tones; ++tone) {
    const double hertz = 70 * std::pow(100, (tone + randomPhase(random) / fullTurn) / tones);
    const auto step = std::polar(1.0, fullTurn * hertz / rate);
    auto phasor = std::polar(hertz < 0.45 * rate ? amplitude : 0, randomPhase(random));
    for (float& sample : samples) sample += static_cast<float>((phasor *= step).imag());
  }
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] *=
        static_cast<float>(std::min(static_cast<double>(std::min(i, samples.size() - i)) / (fade * rate), 1.0));
  return samples;
}

}  // namespace trimpot::analysis
