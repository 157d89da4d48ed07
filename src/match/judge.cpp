#include "match/judge.h"

#include <algorithm>
#include <array>

#include "analysis/decibels.h"
#include "analysis/mel.h"
#include "match/style.h"

namespace trimpot::matching {
namespace {

using analysis::Sound;

// A count sketch: pieces are added up, each with a turn and a sign of its own, which keeps lengths and angles to about
// 2%. So the memory of a search does not grow with its audio.
Vector folded(const Vector& whole) {
  constexpr std::size_t size = 4096;
  if (whole.size() <= size) return whole;
  Vector sum(size);
  for (std::size_t first = 0; first < whole.size(); first += size) {
    const std::uint64_t mixed = (first + 1) * (first / size + 1) * 0x9E3779B97F4A7C15;
    const std::size_t stride = (mixed >> 20) | 1, start = mixed >> 44;
    for (std::size_t i = 0; i < size && first + i < whole.size(); ++i)
      sum[(start + i * stride) % size] += ((mixed * (i * i + 1)) >> 63 ? 1 : -1) * whole[first + i];
  }
  return sum;
}

double lengthInDb(const Vector& all) { return analysis::flooredDecibelsOf(std::sqrt(dot(all, all))); }

Vector melPowerOf(const Sound& sound) {
  Vector all;
  for (std::size_t i = 0; i < sound.channels.size(); ++i) {
    const bool isTwin = i > 0 && sound.channels[i] == sound.channels[i - 1];
    const Vector power = isTwin ? Vector(all.end() - static_cast<std::ptrdiff_t>(all.size() / i), all.end())
                                : analysis::MelSpectrogram(sound.channels[i], sound.rate).power;
    all.insert(all.end(), power.begin(), power.end());
  }
  return all;
}

}  // namespace

const char* nameOf(Loss loss) { return std::array{"waveform", "spectral", "style", "own"}.at(static_cast<int>(loss)); }

Judge::Judge(const Sound& target, Frames offset, bool isStyle) : target_(&target), offset_(offset) {
  if (isStyle) {
    style_ = styleOf(target);
    return;
  }
  for (const auto& channel : target.channels) {
    for (const double sample : channel) energy_ += sample * sample;
  }
  constexpr double range = 1e-8;  // 80 dB
  levels_ = melPowerOf(target);
  floor_ = std::ranges::max(levels_) * range + 1e-30;
  for (double& level : levels_) level = 10 * std::log10(level + floor_);
}

Sound Judge::fitted(const Sound& take) const {
  const std::size_t width = target_->channels.size();
  const auto length = static_cast<Frames>(target_->frames());
  Sound sound{take.rate, std::vector(width, std::vector<float>(length))};
  const Frames end = std::min(length, static_cast<Frames>(take.frames()) + offset_);
  const float share = width == 1 ? 1.0F / static_cast<float>(take.channels.size()) : 1;
  for (std::size_t channel = 0; channel < std::max(width, take.channels.size()); ++channel) {
    const float* from = take.channels[channel % take.channels.size()].data();
    float* to = sound.channels[channel % width].data();
    for (Frames i = std::max<Frames>(offset_, 0); i < end; ++i) to[i] += share * from[i - offset_];
  }
  return sound;
}

Vector Judge::differenceOf(const Sound& take) const {
  const double scale = 1 / std::sqrt(energy_);
  Vector residual(take.channels.size() * take.frames());
  auto next = residual.begin();
  for (std::size_t i = 0; i < take.channels.size(); ++i) {
    next = std::ranges::transform(take.channels[i], target_->channels[i], next, [&](double got, double wanted) {
             return (got - wanted) * scale;
           }).out;
  }
  return residual;
}

double Judge::residualDb(const Sound& take) const { return lengthInDb(differenceOf(fitted(take))); }

Judge::Score Judge::spectralOf(const Sound& take) const {
  constexpr double knee = 4;  // Past so many decibels, a difference counts by its size and not by its square.
  Vector residual = melPowerOf(take);
  const auto count = static_cast<double>(residual.size());
  double sum = 0;
  for (std::size_t i = 0; i < residual.size(); ++i) {
    const double difference = 10 * std::log10(residual[i] + floor_) - levels_[i];
    sum += std::abs(difference);
    residual[i] = difference / std::sqrt(count * (1 + std::abs(difference) / knee));
  }
  return {sum / count, folded(residual)};
}

Judge::Score Judge::score(const Sound& take, Loss loss) const {
  if (loss == Loss::spectral) return spectralOf(fitted(take));
  if (loss == Loss::waveform) {
    const Vector difference = differenceOf(fitted(take));
    return {lengthInDb(difference), folded(difference)};
  }
  Vector residual = styleOf(take);
  addScaled(residual, -1, style_);
  const double errorDb = std::sqrt(dot(residual, residual));
  return {errorDb, std::move(residual)};
}

}  // namespace trimpot::matching
