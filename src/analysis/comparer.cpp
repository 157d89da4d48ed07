#include "analysis/comparer.h"

#include <bit>

#include "analysis/decibels.h"

namespace trimpot::analysis {
namespace {

constexpr Frames mostBuckets = 2048;

// Those that are more than `range` below the loudest count as lying there.
Comparison::Levels furthestApart(const std::vector<Comparison::Levels>& all, double range) {
  double floor = floorInDb;
  for (const auto& levels : all) floor = std::max({floor, levels.a - range, levels.b - range});
  Comparison::Levels worst;
  for (const auto& levels : all) {
    const double a = std::max(levels.a, floor), b = std::max(levels.b, floor);
    if (std::abs(b - a) > std::abs(worst.b - worst.a)) worst = {levels.at, a, b, levels.residual};
  }
  return worst;
}

}  // namespace

Comparison::Levels Comparer::Energies::levelsAt(double place) const {
  const auto level = [&](double energy) { return flooredDecibelsOf(std::sqrt(energy / std::max(count, 1.0))); };
  return {place, level(a), level(b), level(residual)};
}

Comparer::Comparer(int rate, double threshold, bool needsAllBands)
    : rate_(rate),
      threshold_(threshold),
      needsAllBands_(needsAllBands),
      spectrum_(std::bit_ceil(static_cast<std::size_t>(rate / 24))) {
  bins_.resize(spectrum_.size() / 2 + 1);
}

Comparer::Energies Comparer::addChannel(std::span<const float> a, std::span<const float> b) {
  Energies whole;
  for (Frames i = 0; i < std::ssize(a);) {
    const Frames bucket = (frames_ + i) / bucketFrames_,
                 end = std::min((bucket + 1) * bucketFrames_ - frames_, std::ssize(a));
    Energies part{.count = static_cast<double>(end - i)};
    for (; i < end; ++i) {
      const double x = a[i], y = b[i], apart = std::abs(x - y);
      part += {x * x, y * y, apart * apart};
      peakOfA_ = std::max(peakOfA_, std::abs(x));
      if (apart == 0) continue;
      firstAtAll_ = std::min(firstAtAll_, frames_ + i);
      if (!(apart <= threshold_)) firstBeyond_ = std::min(firstBeyond_, frames_ + i);
      if (apart > peak_) std::tie(peak_, worstFrame_) = std::pair(apart, frames_ + i);
    }
    buckets_[bucket] += part;
    whole += part;
  }
  return whole;
}

void Comparer::addSpectra(const Sound& a, const Sound& b) {
  const std::size_t hop = spectrum_.size() / 2;
  for (std::size_t centre = std::min(hop, a.frames() / 2); centre < hop || centre + hop <= a.frames(); centre += hop) {
    for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
      for (std::size_t bin = 0; const double power : spectrum_.powerAround(a.channels[channel], centre))
        bins_[bin++] += {.a = power, .count = 1};
      for (std::size_t bin = 0; const double power : spectrum_.powerAround(b.channels[channel], centre))
        bins_[bin++].b += power;
    }
  }
  analysed_ += static_cast<Frames>(a.frames());
}

void Comparer::add(const Sound& a, const Sound& b) {
  const Frames end = frames_ + static_cast<Frames>(a.frames());
  for (; end > mostBuckets * bucketFrames_; bucketFrames_ *= 2) {
    std::vector<Energies> halved((buckets_.size() + 1) / 2);
    for (std::size_t i = 0; i < buckets_.size(); ++i) halved[i / 2] += buckets_[i];
    buckets_ = std::move(halved);
  }
  buckets_.resize((end + bucketFrames_ - 1) / bucketFrames_);

  double most = 0;
  for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
    const double residual = addChannel(a.channels[channel], b.channels[channel]).residual;
    if (excerptA_.empty() && residual > most) std::tie(most, excerptChannel_) = std::pair(residual, channel);
  }
  frames_ = end;
  if (needsAllBands_ || (firstAtAll_ < end && analysed_ < 60 * Frames{rate_})) addSpectra(a, b);
  if (firstAtAll_ >= end || std::ssize(excerptA_) >= 5 * Frames{rate_}) return;
  std::ranges::copy(a.channels[excerptChannel_], std::back_inserter(excerptA_));
  std::ranges::copy(b.channels[excerptChannel_], std::back_inserter(excerptB_));
}

std::vector<Comparison::Levels> Comparer::timesOf(double leastSeconds) const {
  const double seconds = static_cast<double>(bucketFrames_) / rate_;
  const std::size_t joined = static_cast<std::size_t>(leastSeconds / seconds) + 1;
  std::vector<Energies> spans(std::max<std::size_t>(buckets_.size() / joined, 1));
  for (std::size_t i = 0; i < buckets_.size(); ++i) spans[std::min(i / joined, spans.size() - 1)] += buckets_[i];
  std::vector<Comparison::Levels> times;
  times.reserve(spans.size());
  for (const Energies& span : spans)
    times.push_back(span.levelsAt(static_cast<double>(times.size() * joined) * seconds));
  return times;
}

// Thirds of an octave, or wider where noise of this length would not have a steady level in one.
std::vector<Comparison::Levels> Comparer::bands() const {
  if (analysed_ == 0) return {};
  const double binWidth = rate_ / static_cast<double>(spectrum_.size());
  const auto narrowest =
      static_cast<std::size_t>(std::max(4.0, 400.0 * rate_ / static_cast<double>(analysed_) / binWidth));
  std::vector<Comparison::Levels> bands;
  for (std::size_t first = 0, end = 0; first < bins_.size(); first = end) {
    end = first + std::max(narrowest, first / 4);
    if (end + narrowest > bins_.size()) end = bins_.size();
    Energies band;
    for (std::size_t bin = first; bin < end; ++bin) band += bins_[bin];
    band.count = bins_.front().count;
    bands.push_back(band.levelsAt(static_cast<double>(first + end - 1) / 2 * binWidth));
  }
  return bands;
}

Comparison Comparer::finish() const {
  Energies all;
  for (const Energies& bucket : buckets_) all += bucket;
  Comparison found{.residual = all.residual == 0 ? -HUGE_VAL : 10 * std::log10(all.residual / all.a),
                   .peak = decibelsOf(peak_),
                   .peakOfA = decibelsOf(peakOfA_),
                   .gain = all.a == all.b ? 0 : 10 * std::log10(all.b / all.a),
                   .worstFrame = worstFrame_,
                   .times = timesOf(std::min(0.01, static_cast<double>(frames_) / rate_ / 100)),
                   .bands = bands()};
  if (firstAtAll_ == INT64_MAX) return found;
  found.firstDifference = firstBeyond_ < INT64_MAX ? firstBeyond_ : firstAtAll_;
  if (const Alignment alignment = align(excerptA_, excerptB_); std::abs(alignment.likeness) > 0.5)
    found.alignment = alignment;
  found.worstBand = furthestApart(found.bands, 50);
  found.worstTime = furthestApart(timesOf(0.25), 30);
  return found;
}

}  // namespace trimpot::analysis
