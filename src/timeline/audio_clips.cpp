#include "timeline/audio_clips.h"

#include <algorithm>
#include <cmath>
#include <list>
#include <numbers>

namespace trimpot {
namespace {

constexpr Frames clipStretch = 8192;

class Scratch {
 public:
  Scratch(int channels, Frames frames) : samples_(channels * frames), channels_(channels), frames_(frames) {}

  std::span<float* const> from(Frames start) {
    for (std::size_t i = 0; i < channels_.size(); ++i) channels_[i] = samples_.data() + i * frames_ + start;
    return channels_;
  }

 private:
  std::vector<float> samples_;
  std::vector<float*> channels_;
  Frames frames_;
};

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
  std::optional<Scratch> kept_;
  Frames keptFrames_ = 0, position_ = 0;
};

float gainAt(const PlacedClip& clip, Frames time) {
  const auto fade = [](Frames distance, Frames length, FadeShape shape) {
    if (distance >= length) return 1.0;
    const double x = static_cast<double>(distance) / static_cast<double>(length);
    return shape == FadeShape::linear ? x : shape == FadeShape::fast ? x * (2 - x) : std::sin(std::numbers::pi / 2 * x);
  };
  return static_cast<float>(clip.gain * fade(time - clip.start, clip.fadeIn, clip.fadeInShape) *
                            fade(clip.end - time, clip.fadeOut, clip.fadeOutShape));
}

class ClipPlayer final : public AudioSource {
 public:
  ClipPlayer(std::vector<PlacedClip> clips, int rate)
      : clips_(std::move(clips)),
        format_(std::ranges::max(clips_, {}, [](const PlacedClip& clip) { return clip.format.channels; }).format),
        end_(std::ranges::max_element(clips_, {}, &PlacedClip::end)->end),
        scratch_(format_.channels, clipStretch) {
    format_.rate = rate;
    std::ranges::stable_sort(clips_, {}, &PlacedClip::start);
  }

  AudioFormat format() const override { return format_; }
  std::optional<Frames> length() const override { return end_; }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    const Frames start = position_, end = std::min(start + static_cast<Frames>(frames), end_);
    for (float* channel : channels) std::fill_n(channel, end - start, 0.0F);
    for (auto playing = playing_.begin(); playing != playing_.end();)
      playing = add(*playing, channels, end) ? std::next(playing) : playing_.erase(playing);
    for (; next_ < clips_.size() && clips_[next_].start < end; ++next_) {
      const PlacedClip& clip = clips_[next_];
      Playing playing{&clip, clip.loops ? std::make_unique<Loop>(clip) : clip.open()};
      playing.source->skip(clip.offset);
      if (add(playing, channels, end)) playing_.push_back(std::move(playing));
    }
    position_ = end;
    return end - start;
  }

 private:
  struct Playing {
    const PlacedClip* clip;
    std::unique_ptr<AudioSource> source;
  };

  // False once the clip has no more to give.
  bool add(const Playing& playing, std::span<float* const> channels, Frames end) {
    const PlacedClip& clip = *playing.clip;
    const auto from = scratch_.from(0).first(clip.format.channels);
    const bool doubles = from.size() == 1 && channels.size() > 1;
    for (Frames time = std::max(position_, clip.start); time < std::min(end, clip.end); time += clipStretch) {
      const Frames wanted = std::min({end - time, clip.end - time, clipStretch});
      const auto count = static_cast<Frames>(playing.source->read(from, wanted));
      for (std::size_t channel = 0; channel < (doubles ? 2 : from.size()); ++channel) {
        const float* in = from[doubles ? 0 : channel];
        float* out = channels[channel] + (time - position_);
        for (Frames i = 0; i < count; ++i) out[i] += in[i] * gainAt(clip, time + i);
      }
      if (count < wanted) return false;
    }
    return clip.end > end;
  }

  std::vector<PlacedClip> clips_;
  AudioFormat format_;
  Frames end_, position_ = 0;
  Scratch scratch_;
  std::size_t next_ = 0;
  std::list<Playing> playing_;
};

}  // namespace

std::unique_ptr<AudioSource> playClips(std::vector<PlacedClip> clips, int rate) {
  return std::make_unique<ClipPlayer>(std::move(clips), rate);
}

Frames countFrames(AudioSource& source) {
  Scratch scratch(source.format().channels, clipStretch);
  Frames total = 0;
  while (const auto count = source.read(scratch.from(0), clipStretch)) total += static_cast<Frames>(count);
  return total;
}

}  // namespace trimpot
