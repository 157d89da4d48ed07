#include "render/shared_audio.h"

#include <algorithm>
#include <thread>

#include "base/fail.h"
#include "base/samples.h"

namespace trimpot {
namespace {

// Mapping is a system call, which must not be left to the audio thread's first read or write.
void mapAhead(SharedMemory& memory, const SharedAudio& audio) { channelOf(memory, audio, 0); }

class Source final : public AudioSource {
 public:
  Source(SharedMemory& memory, const SharedAudio& audio, const AudioFlow* flow)
      : memory_(memory), audio_(audio), flow_(flow) {
    mapAhead(memory_, audio_);
  }

  AudioFormat format() const override { return {audio_.channels, audio_.rate}; }
  std::optional<Frames> length() const override { return static_cast<Frames>(audio_.frames); }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    await(frames);
    frames = std::min(frames, audio_.frames - position_);
    const bool hasMore = position_ + 2 * frames <= audio_.frames && !wouldWait(2 * frames);
    for (int i = 0; i < audio_.channels; ++i) {
      const float* from = channelOf(memory_, audio_, i) + position_;
      std::copy_n(from, frames, channels[i]);
      if (hasMore) prefetch(from + frames, frames);
    }
    position_ += frames;
    return frames;
  }
  bool isInMemory() const override { return true; }
  bool wouldWait(std::size_t frames) const override {
    return flow_ && flow_->inputFrames.load(std::memory_order_acquire) < std::min(position_ + frames, audio_.frames);
  }

 private:
  // The caller copies faster than any plugin plays, so this is rare, unless both share a core.
  void await(std::size_t frames) const {
    constexpr int mostYields = 1000;
    for (int i = 0; wouldWait(frames); i = std::min(i + 1, mostYields))
      i < mostYields ? std::this_thread::yield() : std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (flow_ && flow_->inputFrames == AudioFlow::withdrawn) fail("the input was withdrawn");
  }

  SharedMemory& memory_;
  SharedAudio audio_;
  const AudioFlow* flow_;
  std::size_t position_ = 0;
};

}  // namespace

float* channelOf(SharedMemory& memory, const SharedAudio& audio, std::size_t channel) {
  return memory.view<float>(audio.start, audio.end() - audio.start).data() + channel * audio.stride;
}

std::vector<float*> channelsOf(SharedMemory& memory, const SharedAudio& audio) {
  std::vector<float*> channels(audio.channels);
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = channelOf(memory, audio, i);
  return channels;
}

SharedAudio placeAudio(SharedMemory& memory, std::size_t start, std::span<const float* const> channels,
                       std::size_t frames, int rate) {
  SharedHeap heap(memory, start);
  SharedAudio audio = heap.allocate(static_cast<int>(channels.size()), rate, frames);
  heap.append(audio, channels, frames);
  return audio;
}

std::unique_ptr<AudioSource> sharedSource(SharedMemory& memory, const SharedAudio& audio, const AudioFlow* flow) {
  return std::make_unique<Source>(memory, audio, flow);
}

SharedAudio SharedHeap::allocate(int channels, int rate, std::size_t room) {
  const SharedAudio audio{end_, room, channels, rate};
  end_ = audio.end();
  mapAhead(memory_, audio);
  return audio;
}

void SharedHeap::append(SharedAudio& audio, std::span<const float* const> channels, std::size_t frames) {
  if (audio.frames + frames > audio.stride) {
    const SharedAudio full = std::exchange(audio, allocate(audio.channels, audio.rate, 2 * (audio.frames + frames)));
    const auto to = channelsOf(memory_, audio), from = channelsOf(memory_, full);
    for (std::size_t i = 0; i < to.size(); ++i) std::copy_n(from[i], full.frames, to[i]);
    audio.frames = full.frames;
  }
  for (int i = 0; i < audio.channels; ++i) {
    const float* next = std::copy_n(channels[i], frames, channelOf(memory_, audio, i) + audio.frames);
    prefetch<true>(next, std::min(frames, audio.stride - audio.frames - frames));
  }
  audio.frames += frames;
}

}  // namespace trimpot
