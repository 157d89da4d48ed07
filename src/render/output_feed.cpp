#include "render/output_feed.h"

#include <cmath>
#include <numeric>

#include "base/samples.h"
#include "io/audio/metadata.h"

namespace trimpot {

OutputFeed::OutputFeed(AudioFormat played, int rate, std::vector<AudioOutput*> outputs, std::string name)
    : format_(played),
      playedRate_(std::exchange(format_.rate, rate)),
      outputs_(std::move(outputs)),
      name_(std::move(name)) {
  part_.sinks.assign(outputs_.begin(), outputs_.end());
}

Frames OutputFeed::atOwnRate(Frames frames) const { return framesAtRate(frames, playedRate_, format_.rate); }

Frames OutputFeed::reach() const {
  constexpr Frames pastFilter = 512;  // At the lower of the two rates.
  return playedRate_ == format_.rate ? 0 : pastFilter * (playedRate_ / format_.rate + 1);
}

void OutputFeed::pass(const Range& range) {
  if (playedRate_ != format_.rate) converter_.emplace(format_.channels, playedRate_, format_.rate, part_);
  part_.from = std::llround(range.from * format_.rate);
  if (range.to) part_.to = std::llround(*range.to * format_.rate);
}

void OutputFeed::keepForLoop() { played_.emplace(format_.channels, name_); }

void OutputFeed::holdForGain(bool measures) {
  part_.sinks = {&held_.emplace(format_.channels, name_)};
  if (measures) part_.sinks.push_back(&meter_.emplace(format_, false));
}

void OutputFeed::write(std::span<const float* const> channels, std::size_t frames) {
  std::vector<const float*> places(channels.begin(), channels.end());
  std::vector<std::vector<float>> mended;
  for (const float*& place : places) {
    if (isAllFinite({place, frames})) continue;
    auto& samples = mended.emplace_back(place, place + frames);
    for (float& sample : samples) {
      if (std::isfinite(sample)) continue;
      sample = 0;
      ++notFinite_;
    }
    place = samples.data();
  }
  played_ ? played_->write(places, frames) : entry().write(places, frames);
}

void OutputFeed::finish() {
  if (converter_) converter_->finish();
  if (part_.to == INT64_MAX) return;
  const AudioBlock silence(format_.channels);
  while (part_.position < part_.to) part_.write(silence.channels(), AudioBlock::frames);
}

// The converter is given the loop's end before it and its start after it. Its ratio is bent to a whole number of
// frames in each pass, and the lead-in is one that comes out as a whole number too.
void OutputFeed::finish(const AudioSpool& loop) {
  if (playedRate_ == format_.rate) return loop.play(part_);
  const Frames before = loop.length(), after = std::max<Frames>(atOwnRate(before), 1);
  const Frames common = std::gcd(before, after), steps = reach() / (before / common) + 1;
  const Frames leadIn = steps * (before / common);
  part_.from = steps * (after / common);
  part_.to = part_.from + after;
  converter_.emplace(format_.channels, static_cast<double>(before), static_cast<double>(after), part_);
  loop.play(*converter_, 1, before - leadIn % before);
  for (Frames left = leadIn / before * before + before + reach(); left > 0; left -= before)
    loop.play(*converter_, 1, 0, left);
  converter_->finish();
}

void OutputFeed::Part::write(std::span<const float* const> channels, std::size_t frames) {
  const Frames start = std::exchange(position, position + static_cast<Frames>(frames));
  const Frames first = std::max(start, from), end = std::min(position, to);
  if (first >= end) return;
  std::vector<const float*> places(channels.begin(), channels.end());
  for (const float*& place : places) place += first - start;
  for (AudioSink* sink : sinks) sink->write(places, end - first);
}

}  // namespace trimpot
