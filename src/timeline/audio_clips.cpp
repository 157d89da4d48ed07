#include "timeline/audio_clips.h"

#include <algorithm>
#include <cmath>
#include <list>
#include <numbers>

#include "timeline/clip_source.h"

namespace trimpot {
namespace {

constexpr Frames clipStretch = 8192;

AudioFormat formatOf(const PlacedClip& placed) {
  const ChannelMatrix& matrix = placed.clip->matrix;
  return matrix.empty() ? placed.format
                        : AudioFormat{static_cast<int>(matrix.size()), placed.format.rate, placed.format.samples};
}

float gainAt(const PlacedClip& placed, Frames time) {
  const auto fade = [](Frames distance, Frames length, FadeShape shape) {
    if (distance >= length) return 1.0;
    const double x = static_cast<double>(distance) / static_cast<double>(length);
    return shape == FadeShape::linear ? x : shape == FadeShape::fast ? x * (2 - x) : std::sin(std::numbers::pi / 2 * x);
  };
  const Clip& clip = *placed.clip;
  return static_cast<float>(static_cast<float>(clip.gain) * fade(time - placed.start, placed.fadeIn, clip.fadeInShape) *
                            fade(placed.end - time, placed.fadeOut, clip.fadeOutShape));
}

class ClipPlayer final : public AudioSource {
 public:
  ClipPlayer(std::vector<PlacedClip> clips, int rate)
      : clips_(std::move(clips)),
        format_(formatOf(
            *std::ranges::max_element(clips_, {}, [](const PlacedClip& clip) { return formatOf(clip).channels; }))),
        end_(std::ranges::max_element(clips_, {}, &PlacedClip::end)->end),
        scratch_(std::ranges::max_element(clips_, {}, [](const PlacedClip& clip) { return clip.format.channels; })
                     ->format.channels,
                 clipStretch) {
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
      Playing playing{&clips_[next_], openClip(clips_[next_])};
      if (add(playing, channels, end)) playing_.push_back(std::move(playing));
    }
    position_ = end;
    return end - start;
  }

  void skip(Frames frames) override {
    const Frames end = std::min(position_ + frames, end_);
    std::erase_if(playing_, [&](const Playing& playing) { return playing.clip->end <= end; });
    for (const Playing& playing : playing_) playing.source->skip(end - position_);
    for (; next_ < clips_.size() && clips_[next_].start < end; ++next_) {
      if (PlacedClip& clip = clips_[next_]; clip.end > end)
        playing_.emplace_back(Playing{&clip, openClip(clip)}).source->skip(end - clip.start);
    }
    position_ = end;
  }

 private:
  struct Playing {
    PlacedClip* clip;
    std::unique_ptr<AudioSource> source;
  };

  // False once the clip has no more to give. A file's decoded copy goes with the last of its clips.
  bool add(const Playing& playing, std::span<float* const> channels, Frames end) {
    const bool goesOn = addSamples(playing, channels, end);
    if (!goesOn) playing.clip->open = {};
    return goesOn;
  }

  bool addSamples(const Playing& playing, std::span<float* const> channels, Frames end) {
    const PlacedClip& clip = *playing.clip;
    const auto from = scratch_.from(0).first(clip.format.channels);
    const ChannelMatrix& matrix = clip.clip->matrix;
    const auto width = static_cast<std::size_t>(formatOf(clip).channels);
    const bool doubles = width == 1 && channels.size() > 1;
    for (Frames time = std::max(position_, clip.start); time < std::min(end, clip.end); time += clipStretch) {
      const Frames wanted = std::min({end - time, clip.end - time, clipStretch});
      const auto count = static_cast<Frames>(playing.source->read(from, wanted));
      for (std::size_t channel = 0; channel < (doubles ? 2 : width); ++channel) {
        const std::size_t row = doubles ? 0 : channel;
        float* out = channels[channel] + (time - position_);
        const auto addScaled = [&](const float* in, float factor) {
          if (time >= clip.start + clip.fadeIn && time + count <= clip.end - clip.fadeOut) {
            factor *= gainAt(clip, time);
            for (Frames i = 0; i < count; ++i) out[i] += in[i] * factor;
          } else {
            for (Frames i = 0; i < count; ++i) out[i] += in[i] * (factor * gainAt(clip, time + i));
          }
        };
        if (matrix.empty()) addScaled(from[row], 1);
        for (std::size_t column = 0; !matrix.empty() && column < matrix[row].size(); ++column)
          addScaled(from[std::min(column, from.size() - 1)], static_cast<float>(matrix[row][column]));
      }
      if (count < wanted) return false;
    }
    return clip.end > end;
  }

  std::vector<PlacedClip> clips_;
  AudioFormat format_;
  Frames end_, position_ = 0;
  AudioScratch scratch_;
  std::size_t next_ = 0;
  std::list<Playing> playing_;
};

}  // namespace

std::unique_ptr<AudioSource> playClips(std::vector<PlacedClip> clips, int rate) {
  return std::make_unique<ClipPlayer>(std::move(clips), rate);
}

}  // namespace trimpot
