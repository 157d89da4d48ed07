#include "analysis/difference.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace trimpot::analysis {
namespace {

std::span<const float> channelOrNone(const Sound& sound, std::size_t channel) {
  return channel < sound.channels.size() ? sound.channels[channel] : std::span<const float>();
}

double sampleOrZero(std::span<const float> samples, std::size_t frame) {
  return frame < samples.size() ? samples[frame] : 0;
}

}  // namespace

double levelOf(const Sound& sound) {
  double most = 0;
  for (const auto& channel : sound.channels) {
    double energy = 0;
    for (const double sample : channel) energy += sample * sample;
    most = std::max(most, energy);
  }
  return most > 0 ? std::sqrt(most / static_cast<double>(sound.frames())) : 0;
}

std::optional<std::size_t> onsetOf(const Sound& sound, float threshold) {
  std::size_t first = sound.frames();
  for (const auto& channel : sound.channels) {
    const auto found = std::ranges::find_if(channel, [=](float sample) { return std::abs(sample) > threshold; });
    first = std::min<std::size_t>(first, found - channel.begin());
  }
  return first < sound.frames() ? std::optional(first) : std::nullopt;
}

double worstResidual(const Sound& a, const Sound& b, double window) {
  const std::size_t frames = std::max(a.frames(), b.frames());
  const std::size_t length = std::max<std::size_t>(std::min<std::size_t>(std::llround(window * a.rate), frames), 1);
  double most = 0;
  for (std::size_t channel = 0; channel < std::max(a.channels.size(), b.channels.size()); ++channel) {
    const auto one = channelOrNone(a, channel), other = channelOrNone(b, channel);
    for (std::size_t start = 0; start < frames; start += length) {
      double energy = 0;
      for (std::size_t i = start; i < start + length; ++i) {
        const double apart = sampleOrZero(one, i) - sampleOrZero(other, i);
        energy += apart * apart;
      }
      most = std::max(most, energy);
    }
  }
  return std::sqrt(most / static_cast<double>(length));
}

}  // namespace trimpot::analysis
