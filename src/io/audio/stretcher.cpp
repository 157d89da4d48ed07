#include <soundtouch/SoundTouch.h>

#include <algorithm>
#include <vector>

#include "base/no_denormals.h"
#include "io/audio/audio_file.h"

namespace trimpot {
namespace {

// Debian builds SoundTouch with fast maths, so loading it flushes denormals, in a user's Python too.
[[gnu::constructor]] void undoFastMaths() { NoDenormals::noLonger(); }

class Stretcher final : public AudioSource {
 public:
  Stretcher(std::unique_ptr<AudioSource> source, double factor)
      : source_(std::move(source)), width_(source_->format().channels), apart_(width_ * block), together_(apart_) {
    constexpr int highestRate = 192000;  // It only sets the length of the pieces.
    constexpr std::size_t widest = 16;
    if (width_ > widest)
      fail("{} and {} take up to {} channels, not {}", option("stretch"), option("pitch"), widest, width_);
    for (std::size_t c = 0; c < width_; ++c) channels_.push_back(&apart_[c * block]);
    touch_.setSampleRate(std::min(source_->format().rate, highestRate));
    touch_.setChannels(width_);
    touch_.setTempo(1 / factor);
    touch_.setSetting(SETTING_USE_AA_FILTER, 0);
    touch_.setSetting(SETTING_SEQUENCE_MS, 40);  // With its own choice, a hit comes over twice as early.
  }

  AudioFormat format() const override { return source_->format(); }
  std::optional<Frames> length() const override { return {}; }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    std::size_t done = 0;
    while (done < frames && !(hasEnded_ && touch_.isEmpty())) {
      if (touch_.isEmpty()) feed();
      const std::size_t count = touch_.receiveSamples(together_.data(), std::min(frames - done, block));
      for (std::size_t c = 0; c < width_; ++c) {
        for (std::size_t i = 0; i < count; ++i) channels[c][done + i] = together_[i * width_ + c];
      }
      done += count;
    }
    return done;
  }

 private:
  static constexpr std::size_t block = 4096;

  void feed() {
    const std::size_t count = source_->read(channels_, block);
    for (std::size_t c = 0; c < width_; ++c) {
      for (std::size_t i = 0; i < count; ++i) together_[i * width_ + c] = channels_[c][i];
    }
    touch_.putSamples(together_.data(), count);
    hasEnded_ = count < block;
    if (hasEnded_) touch_.flush();
  }

  std::unique_ptr<AudioSource> source_;
  std::size_t width_;
  std::vector<float> apart_, together_;
  std::vector<float*> channels_;
  soundtouch::SoundTouch touch_;
  bool hasEnded_ = false;
};

}  // namespace

std::unique_ptr<AudioSource> stretched(std::unique_ptr<AudioSource> source, double factor) {
  return factor == 1 ? std::move(source) : std::make_unique<Stretcher>(std::move(source), factor);
}

}  // namespace trimpot
