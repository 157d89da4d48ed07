#include "io/audio/dither.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "io/audio/pcm.h"

namespace trimpot {
namespace {

// From -1 to 1. The two halves of SplitMix64's output are two independent uniform numbers.
double triangularNoise(std::uint64_t place) {
  std::uint64_t bits = (place + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  bits ^= bits >> 31;
  return (static_cast<double>(bits >> 32) - static_cast<double>(bits & 0xffffffff)) * 0x1p-32;
}

class DitheringWriter final : public AudioWriter {
 public:
  DitheringWriter(std::unique_ptr<AudioWriter> writer, std::uint64_t seed)
      : writer_(std::move(writer)),
        seed_(seed),
        steps_(std::ldexp(1.0, static_cast<int>(8 * bytesOf(format().samples)) - 1)),
        samples_(static_cast<std::size_t>(format().channels) * blockFrames) {
    for (std::size_t at = 0; at < samples_.size(); at += blockFrames) block_.push_back(&samples_[at]);
  }

  AudioFormat format() const override { return writer_->format(); }
  void finish() override { writer_->finish(); }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    for (std::size_t first = 0; first < frames; first += blockFrames) {
      const auto count = std::min(blockFrames, frames - first);
      for (std::size_t c = 0; c < channels.size(); ++c) {
        for (std::size_t i = 0; i < count; ++i) {
          // Rounded here in double precision: a float cannot hold a fraction of a 24-bit step.
          const double noise = triangularNoise(seed_ + (written_ + i) * channels.size() + c);
          samples_[c * blockFrames + i] =
              static_cast<float>(std::rint(channels[c][first + i] * steps_ + noise) / steps_);
        }
      }
      writer_->write(block_, count);
      written_ += count;
    }
  }

 private:
  static constexpr std::size_t blockFrames = 4096;

  std::unique_ptr<AudioWriter> writer_;
  std::uint64_t seed_;  // Where it starts in one endless noise.
  double steps_;        // From silence to full scale.
  std::vector<float> samples_;
  std::vector<const float*> block_;
  std::uint64_t written_ = 0;
};

}  // namespace

std::unique_ptr<AudioWriter> dithered(std::unique_ptr<AudioWriter> writer, std::uint64_t seed) {
  return std::make_unique<DitheringWriter>(std::move(writer), seed);
}

}  // namespace trimpot
