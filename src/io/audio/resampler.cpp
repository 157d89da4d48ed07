#include "io/audio/resampler.h"

#include <soxr.h>

#include <cmath>
#include <vector>

#include "base/input_limits.h"
#include "io/audio/audio_file.h"

namespace trimpot {
namespace {

using Soxr = std::unique_ptr<soxr, void (*)(soxr_t)>;

void checkSoxr(soxr_error_t error) {
  if (error) fail("the audio cannot be resampled: {}", error);
}

Soxr makeSoxr(int channels, double from, double to) {
  const auto layout = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
  const auto quality = soxr_quality_spec(SOXR_VHQ, 0);
  soxr_error_t error = nullptr;
  Soxr made(soxr_create(from, to, channels, &error, &layout, &quality, nullptr), soxr_delete);
  checkSoxr(error);
  return made;
}

class Resampler final : public AudioSource {
 public:
  Resampler(std::unique_ptr<AudioSource> source, int rate, double speed)
      : source_(std::move(source)), rate_(rate), speed_(speed) {
    const auto from = source_->format();
    const auto channels = static_cast<std::size_t>(from.channels);
    samples_.resize(channels * blockFrames);
    for (std::size_t c = 0; c < channels; ++c) block_.push_back(&samples_[c * blockFrames]);
    in_.resize(channels);
    out_.resize(channels);
    soxr_ = makeSoxr(from.channels, from.rate * speed, rate);
  }

  AudioFormat format() const override {
    auto format = source_->format();
    format.rate = rate_;
    return format;
  }

  std::shared_ptr<const AudioMetadata> metadata() const override { return source_->metadata(); }

  std::optional<Frames> length() const override {
    const auto frames = source_->length();
    if (!frames) return {};
    return std::llround(static_cast<double>(*frames) * rate_ / source_->format().rate / speed_);
  }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    std::size_t done = 0;
    while (done < frames) {
      if (used_ == filled_ && !hasEnded_) {
        filled_ = source_->read(block_, blockFrames);
        used_ = 0;
        hasEnded_ = filled_ < blockFrames;
      }
      const bool drains = used_ == filled_;
      for (std::size_t c = 0; c < in_.size(); ++c) {
        in_[c] = block_[c] + used_;
        out_[c] = channels[c] + done;
      }
      std::size_t taken = 0, made = 0;
      checkSoxr(soxr_process(soxr_.get(), drains ? nullptr : static_cast<const void*>(in_.data()), filled_ - used_,
                             &taken, static_cast<void*>(out_.data()), frames - done, &made));
      used_ += taken;
      done += made;
      if (drains && made == 0) break;
    }
    return done;
  }

 private:
  static constexpr std::size_t blockFrames = 4096;

  std::unique_ptr<AudioSource> source_;
  int rate_;
  double speed_;
  Soxr soxr_{nullptr, soxr_delete};
  std::vector<float> samples_;
  std::vector<float*> block_, in_, out_;
  std::size_t used_ = 0, filled_ = 0;
  bool hasEnded_ = false;
};

}  // namespace

void checkResampling(int from, int to) {
  if (to < 1 || to > limits::audioRate || to > std::int64_t{from} * limits::resamplingRatio ||
      from > std::int64_t{to} * limits::resamplingRatio) {
    fail("audio at {} Hz cannot be resampled to {} Hz. Choose a rate up to {} Hz, and within {} times its own", from,
         to, limits::audioRate, limits::resamplingRatio);
  }
}

RateConverter::RateConverter(int channels, double from, double to, AudioSink& sink)
    : soxr_(makeSoxr(channels, from, to)), block_(channels), sink_(sink) {}

void RateConverter::write(std::span<const float* const> channels, std::size_t frames) {
  std::vector<const float*> in(channels.begin(), channels.end());
  std::vector<float*> out(block_.channels().begin(), block_.channels().end());
  for (std::size_t made = 1, taken = 0; frames > 0 || made > 0; frames -= taken) {
    checkSoxr(soxr_process(soxr_.get(), in.empty() ? nullptr : static_cast<const void*>(in.data()), frames, &taken,
                           static_cast<void*>(out.data()), AudioBlock::frames, &made));
    for (const float*& channel : in) channel += taken;
    sink_.write(block_.channels(), made);
  }
}

void RateConverter::finish() { write({}, 0); }

std::unique_ptr<AudioSource> resampled(std::unique_ptr<AudioSource> source, int rate) {
  const int from = source->format().rate;
  if (from == rate) return source;
  checkResampling(from, rate);
  return std::make_unique<Resampler>(std::move(source), rate, 1);
}

std::unique_ptr<AudioSource> spedUp(std::unique_ptr<AudioSource> source, double speed) {
  const int rate = source->format().rate;
  return speed == 1 ? std::move(source) : std::make_unique<Resampler>(std::move(source), rate, speed);
}

}  // namespace trimpot
