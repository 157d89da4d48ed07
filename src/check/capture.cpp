#include "check/capture.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "check/stimulus.h"

namespace trimpot::check {

std::optional<Frames> firstNonFinite(const Capture& capture) {
  for (Frames i = 0; i < capture.frames(); ++i) {
    for (const auto& channel : capture.channels) {
      if (!std::isfinite(channel[i])) return i;
    }
  }
  return {};
}

bool isAudible(const Capture& capture) {
  const auto sounds = [](const std::vector<float>& channel) {
    return std::ranges::any_of(channel, [](float sample) { return std::abs(sample) > 1e-4F; });
  };
  return std::ranges::any_of(capture.channels, sounds) && !firstNonFinite(capture);
}

double peakIn(const Capture& capture, Frames start, Frames end) {
  double peak = 0;
  for (const auto& channel : capture.channels) {
    for (Frames i = std::max<Frames>(start, 0); i < std::min(end, capture.frames()); ++i)
      peak = std::isfinite(channel[i]) ? std::max<double>(peak, std::abs(channel[i])) : HUGE_VAL;
  }
  return peak;
}

double rmsIn(const Capture& capture, Frames start, Frames end) {
  double energy = 0, count = 0;
  for (const auto& channel : capture.channels) {
    for (Frames i = std::max<Frames>(start, 0); i < std::min(end, capture.frames()); ++i, ++count)
      energy += static_cast<double>(channel[i]) * channel[i];
  }
  return count > 0 ? std::sqrt(energy / count) : 0;
}

analysis::Spectrogram spectrogramOf(const Capture& capture, int rate) {
  analysis::Sound sound{rate};
  for (const auto& channel : capture.channels)
    sound.channels.emplace_back(channel.begin() + std::min(capture.latency, capture.frames()), channel.end());
  return analysis::spectrogramOf(sound);
}

double differenceInDb(const Capture& a, const Capture& b) {
  const Frames frames = std::min(a.frames() - a.latency, b.frames() - b.latency);
  if (a.channels.size() != b.channels.size()) return 0;
  double first = 0, second = 0, apart = 0;
  for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
    for (Frames i = 0; i < frames; ++i) {
      const double x = a.channels[channel][i + a.latency], y = b.channels[channel][i + b.latency];
      first += x * x;
      second += y * y;
      apart += (x - y) * (x - y);
    }
  }
  if (!std::isfinite(apart)) return 0;
  return apart == 0 ? -HUGE_VAL : 10 * std::log10(apart / std::max(first, second));
}

std::optional<Frames> firstDifference(const Capture& a, const Capture& b, Frames start, float tolerance) {
  const std::size_t channels = std::min(a.channels.size(), b.channels.size());
  for (Frames i = start; i < std::min(a.frames(), b.frames()); ++i) {
    for (std::size_t channel = 0; channel < channels; ++channel) {
      const float x = a.channels[channel][i], y = b.channels[channel][i];
      if (!(std::abs(x - y) <= tolerance * std::max(1.0F, std::abs(x)))) return i;
    }
  }
  return {};
}

// Correlates the end of the first channel with the noise at every earlier place.
Delay findDelay(const Capture& capture) {
  constexpr Frames window = 1024;
  if (capture.frames() < window) return {};
  const float* heard = capture.channels.front().data() + capture.frames() - window;
  std::vector<float> noise(capture.frames());
  for (Frames i = 0; i < capture.frames(); ++i) noise[i] = noiseAt(0, i);
  const auto product = [](const float* a, const float* b) { return std::inner_product(a, a + window, b, 0.0); };

  Frames best = 0;
  double strongest = 0;
  const float* last = noise.data() + capture.frames() - window;
  for (Frames lag = 0; lag + window <= capture.frames(); ++lag) {
    const double strength = std::abs(product(heard, last - lag));
    if (strength <= strongest) continue;
    best = lag;
    strongest = strength;
  }
  if (strongest == 0) return {};
  return {best, strongest / std::sqrt(product(heard, heard) * product(last - best, last - best))};
}

}  // namespace trimpot::check
