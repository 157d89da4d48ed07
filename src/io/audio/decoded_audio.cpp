#include "io/audio/audio_file.h"
#include "io/audio/spool.h"

namespace trimpot {
namespace {

class DecodedAudio {
 public:
  DecodedAudio(AudioOpener open, AudioFormat format, std::string name)
      : format(format), open_(std::move(open)), name_(std::move(name)) {}

  std::optional<Frames> length() const { return hasEnded_ ? std::optional(decoded_->length()) : std::nullopt; }

  std::size_t read(Frames start, std::span<float* const> channels, std::size_t frames) {
    decodeTo(start + static_cast<Frames>(frames));
    return decoded_->read(start, channels, frames);
  }

  const AudioFormat format;

 private:
  void decodeTo(Frames end) {
    if (!decoded_) decoded_.emplace(format.channels, name_);
    if (hasEnded_ || decoded_->length() >= end) return;
    if (!source_) source_ = open_();
    const AudioBlock block(format.channels);
    while (!hasEnded_ && decoded_->length() < end) {
      const auto count = source_->read(block.channels(), AudioBlock::frames);
      decoded_->write(block.channels(), count);
      hasEnded_ = count < AudioBlock::frames;
    }
    if (hasEnded_) source_.reset();
  }

  AudioOpener open_;
  std::string name_;
  std::unique_ptr<AudioSource> source_;
  std::optional<AudioSpool> decoded_;
  bool hasEnded_ = false;
};

class DecodedReader final : public AudioSource {
 public:
  explicit DecodedReader(std::shared_ptr<DecodedAudio> audio) : audio_(std::move(audio)) {}

  AudioFormat format() const override { return audio_->format; }
  std::optional<Frames> length() const override { return audio_->length(); }
  bool skipsAtOnce() const override { return true; }
  void skip(Frames frames) override { position_ += frames; }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    frames = audio_->read(position_, channels, frames);
    position_ += static_cast<Frames>(frames);
    return frames;
  }

 private:
  std::shared_ptr<DecodedAudio> audio_;
  Frames position_ = 0;
};

}  // namespace

AudioOpener decodedOnce(AudioOpener open, AudioFormat format, const std::string& name) {
  return [audio = std::make_shared<DecodedAudio>(std::move(open), format, name)] {
    return std::make_unique<DecodedReader>(audio);
  };
}

}  // namespace trimpot
