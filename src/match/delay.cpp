#include "match/delay.h"

#include <algorithm>
#include <cmath>

#include "analysis/difference.h"

namespace trimpot::matching {
namespace {

using analysis::Sound;

std::optional<std::size_t> startOf(const Sound& sound) {
  constexpr double belowLevel = 0.01;
  return analysis::onsetOf(sound, static_cast<float>(analysis::levelOf(sound) * belowLevel));
}

}  // namespace

analysis::Alignment alignmentOf(const Sound& take, const Sound& target) {
  constexpr std::size_t seconds = 3;
  const std::size_t ownStart = startOf(take).value_or(0), targetStart = startOf(target).value_or(0);
  const auto openingOf = [&](const Sound& sound, std::size_t start) {
    std::vector<float> sum(std::min(sound.frames() - start, seconds * sound.rate));
    for (const auto& channel : sound.channels)
      std::ranges::transform(sum, std::span(channel).subspan(start), sum.begin(), std::plus());
    return sum;
  };
  auto alignment = analysis::align(openingOf(take, ownStart), openingOf(target, targetStart));
  alignment.offset += static_cast<Frames>(targetStart) - static_cast<Frames>(ownStart);
  return alignment;
}

Frames delayOf(std::span<const Sound> takes, const Sound& target, bool isInstrument) {
  const Frames slack = target.rate / 300;
  const auto agreed = [&](std::vector<Frames> delays) -> std::optional<Frames> {
    std::ranges::sort(delays);
    if (delays.empty() || delays.back() - delays.front() > 2 * slack) return {};
    return delays[delays.size() / 2];
  };
  std::vector<Frames> byOnset, byWaveform;
  for (const Sound& take : takes) {
    if (const auto start = startOf(take))
      byOnset.push_back(static_cast<Frames>(startOf(target).value_or(0)) - static_cast<Frames>(*start));
  }
  // A tone is like itself at every period, so an instrument goes by its onset alone.
  for (const Sound& take : isInstrument ? takes.first(0) : takes) {
    if (const auto found = alignmentOf(take, target); found.likeness > 0.4) byWaveform.push_back(found.offset);
  }
  if (!byWaveform.empty()) return agreed(byWaveform).value_or(0);
  const Frames delay = agreed(byOnset).value_or(0);
  return std::abs(delay) > slack ? delay : 0;
}

}  // namespace trimpot::matching
