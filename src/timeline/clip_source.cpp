#include "timeline/clip_source.h"

#include <algorithm>
#include <cmath>

#include "io/audio/audio_file.h"

namespace trimpot {
namespace {

// A short loop is kept in memory, and a long one is opened again each time round.
class Loop final : public AudioSource {
 public:
  explicit Loop(const PlacedClip& clip) : clip_(clip), source_(clip.open()) {
    constexpr Frames longestKept = 1 << 18;
    if (source_->length().value_or(longestKept) < longestKept / 2) {
      keptFrames_ =
          static_cast<Frames>(source_->read(kept_.emplace(clip.format.channels, longestKept).from(0), longestKept));
      if (keptFrames_ > 0 && keptFrames_ < longestKept) return;
      kept_.reset();
      source_ = clip.open();
    }
  }

  AudioFormat format() const override { return clip_.format; }
  std::optional<Frames> length() const override { return {}; }
  void skip(Frames frames) override { kept_ ? void(position_ += frames) : source_->skip(frames); }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    std::vector<float*> to(channels.begin(), channels.end());
    std::size_t done = 0;
    for (bool isFresh = false; done < frames;) {
      const std::size_t count = kept_ ? copyKept(to, frames - done) : source_->read(to, frames - done);
      for (float*& channel : to) channel += count;
      done += count;
      if (count == 0 && isFresh) break;
      isFresh = !kept_ && done < frames;
      if (isFresh) source_ = clip_.open();
    }
    return done;
  }

 private:
  std::size_t copyKept(std::span<float* const> to, std::size_t most) {
    position_ %= keptFrames_;
    const Frames count = std::min(static_cast<Frames>(most), keptFrames_ - position_);
    const auto from = kept_->from(position_);
    for (std::size_t i = 0; i < to.size(); ++i) std::copy_n(from[i], count, to[i]);
    position_ += count;
    return count;
  }

  const PlacedClip& clip_;
  std::unique_ptr<AudioSource> source_;
  std::optional<AudioScratch> kept_;
  Frames keptFrames_ = 0, position_ = 0;
};

// Backwards from `end`, a piece at a time. What lies past the end of a source that does not loop is silence.
class Reversed final : public AudioSource {
 public:
  Reversed(const PlacedClip& placed, Frames end)
      : placed_(placed),
        end_(placed.clip->loops ? end % placed.sourceLength : end),
        piece_(placed.format.channels, longestPiece) {}

  AudioFormat format() const override { return placed_.format; }
  std::optional<Frames> length() const override { return {}; }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    std::size_t done = 0;
    while (done < frames && (left_ > 0 || readPiece())) {
      const Frames count = std::min(left_, static_cast<Frames>(frames - done));
      const auto from = piece_.from(left_ -= count);
      for (std::size_t c = 0; c < channels.size(); ++c) std::reverse_copy(from[c], from[c] + count, channels[c] + done);
      done += count;
    }
    return done;
  }

 private:
  static constexpr Frames longestPiece = 65536;

  bool readPiece() {
    if (end_ == 0 && placed_.clip->loops) end_ = placed_.sourceLength;
    left_ = std::min(end_, longestPiece);
    const auto source = placed_.open();
    source->skip(end_ -= left_);
    const std::size_t count = source->read(piece_.from(0), left_);
    for (float* channel : piece_.from(0)) std::fill(channel + count, channel + left_, 0.0F);
    return left_ > 0;
  }

  const PlacedClip& placed_;
  Frames end_, left_ = 0;
  AudioScratch piece_;
};

}  // namespace

std::unique_ptr<AudioSource> openClip(const PlacedClip& placed) {
  // A filter that started at a cut would ring there, so it is given some of what comes before.
  constexpr Frames longestLead = 512;
  const Clip& clip = *placed.clip;
  const auto inSource = [&](Frames heard) { return std::llround(static_cast<double>(heard) * clip.speed()); };
  const Frames end = placed.offset + inSource(placed.end - placed.start);
  const Frames room = clip.reverses ? std::max<Frames>(placed.sourceLength - end, 0) : placed.offset;
  const Frames lead =
      clip.isAltered() ? std::min(longestLead, static_cast<Frames>(static_cast<double>(room) / clip.speed())) : 0;
  std::unique_ptr<AudioSource> source;
  if (clip.reverses) {
    source = std::make_unique<Reversed>(placed, end + inSource(lead));
  } else {
    source = clip.loops ? std::make_unique<Loop>(placed) : placed.open();
    source->skip(placed.offset - inSource(lead));
  }
  const double shift = std::exp2(clip.pitch / 12);
  source = spedUp(stretched(std::move(source), clip.stretch * shift), clip.rate * shift);
  if (lead > 0) source->skip(lead);
  return source;
}

}  // namespace trimpot
