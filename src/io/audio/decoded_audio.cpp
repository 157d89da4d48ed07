#include <algorithm>
#include <cstring>
#include <vector>

#include "io/audio/audio_file.h"
#include "platform/file_access.h"

namespace trimpot {
namespace {

// The file is a row of blocks, each with one channel after another.
class DecodedAudio {
 public:
  DecodedAudio(AudioOpener open, AudioFormat format, std::string name)
      : format(format), open_(std::move(open)), name_(std::move(name)) {}

  std::optional<Frames> length() const { return hasEnded_ ? std::optional(decoded_) : std::nullopt; }

  std::size_t read(Frames start, std::span<float* const> channels, std::size_t frames) {
    decodeTo(start + static_cast<Frames>(frames));
    const Frames end = std::clamp(decoded_, start, start + static_cast<Frames>(frames));
    for (Frames at = start, count = 0; at < end; at += count) {
      count = std::min(end - at, block - at % block);
      for (int c = 0; c < format.channels; ++c) {
        const std::span into(reinterpret_cast<char*>(channels[c] + (at - start)), count * sizeof(float));
        check(readAt(file_.get(), into, placeOf(at, c)).error);
      }
    }
    return end - start;
  }

  const AudioFormat format;

 private:
  static constexpr Frames block = 32768;

  std::uint64_t placeOf(Frames frame, int channel) const {
    return ((frame / block * format.channels + channel) * block + frame % block) * sizeof(float);
  }

  void check(int error) const {
    if (error != 0)
      fail<Code::unwritable>("{}: its decoded copy cannot be kept: {}. Set TMPDIR to a folder with room", name_,
                             std::strerror(error));
  }

  void decodeTo(Frames end) {
    if (hasEnded_ || decoded_ >= end) return;
    if (!source_) std::tie(source_, file_) = std::pair(open_(), scratchFile(name_));
    std::vector<float> samples(block * format.channels);
    std::vector<float*> channels(format.channels);
    for (std::size_t c = 0; c < channels.size(); ++c) channels[c] = &samples[c * block];
    while (!hasEnded_ && decoded_ < end) {
      const auto count = static_cast<Frames>(source_->read(channels, block));
      for (int c = 0; c < format.channels; ++c)
        check(writeAt(file_.get(), {reinterpret_cast<const char*>(channels[c]), count * sizeof(float)},
                      placeOf(decoded_, c)));
      decoded_ += count;
      hasEnded_ = count < block;
    }
    if (hasEnded_) source_.reset();
  }

  AudioOpener open_;
  std::string name_;
  std::unique_ptr<AudioSource> source_;
  Descriptor file_;
  Frames decoded_ = 0;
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
