#include "render/shared_audio.h"

#include <algorithm>

namespace trimpot {
namespace {

class Source final : public AudioSource {
 public:
  Source(SharedMemory& memory, const SharedAudio& audio) : memory_(memory), audio_(audio) {}

  AudioFormat format() const override { return {audio_.channels, audio_.rate}; }
  std::optional<Frames> length() const override { return static_cast<Frames>(audio_.frames); }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    frames = std::min(frames, audio_.frames - position_);
    const auto from = channelsOf(memory_, audio_);
    for (std::size_t i = 0; i < from.size(); ++i) std::copy_n(from[i] + position_, frames, channels[i]);
    position_ += frames;
    return frames;
  }

 private:
  SharedMemory& memory_;
  SharedAudio audio_;
  std::size_t position_ = 0;
};

class Sink final : public AudioSink {
 public:
  Sink(SharedMemory& memory, SharedAudio& audio) : memory_(memory), audio_(audio) {}

  void write(std::span<const float* const> channels, std::size_t frames) override {
    if (audio_.frames + frames > audio_.stride) spread(2 * (audio_.frames + frames));
    const auto to = channelsOf(memory_, audio_);
    for (std::size_t i = 0; i < to.size(); ++i) std::copy_n(channels[i], frames, to[i] + audio_.frames);
    audio_.frames += frames;
  }

 private:
  void spread(std::size_t stride) {
    const auto before = std::exchange(audio_.stride, stride);
    const auto to = channelsOf(memory_, audio_);
    for (std::size_t i = to.size(); i-- > 1;) {
      const float* from = to.front() + i * before;
      std::copy_backward(from, from + audio_.frames, to[i] + audio_.frames);
    }
  }

  SharedMemory& memory_;
  SharedAudio& audio_;
};

}  // namespace

std::vector<float*> channelsOf(SharedMemory& memory, const SharedAudio& audio) {
  float* first = memory.view<float>(audio.start, audio.end() - audio.start).data();
  std::vector<float*> channels(audio.channels);
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = first + i * audio.stride;
  return channels;
}

SharedAudio placeAudio(SharedMemory& memory, std::size_t start, std::span<const float* const> channels,
                       std::size_t frames, int rate) {
  SharedAudio audio{start, frames, static_cast<int>(channels.size()), rate};
  Sink(memory, audio).write(channels, frames);
  return audio;
}

std::unique_ptr<AudioSource> sharedSource(SharedMemory& memory, const SharedAudio& audio) {
  return std::make_unique<Source>(memory, audio);
}

std::unique_ptr<AudioSink> sharedSink(SharedMemory& memory, SharedAudio& audio) {
  return std::make_unique<Sink>(memory, audio);
}

}  // namespace trimpot
