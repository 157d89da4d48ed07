#include "render/shared_audio.h"

#include <algorithm>

#include "base/fail.h"
#include "base/samples.h"

namespace trimpot {
float* channelOf(SharedMemory& memory, const SharedAudio& audio, std::size_t channel) {
  return memory.view<float>(audio.start, audio.end() - audio.start).data() + channel * audio.stride;
}

SharedSource::SharedSource(SharedMemory& memory, const SharedAudio& audio, WorkerSide* side)
    : memory_(memory), side_(side), format_{audio.channels, audio.rate}, length_(audio.frames) {
  add(audio, audio.frames, true);
}

void SharedSource::add(const SharedAudio& audio, std::size_t frames, bool isLast) {
  if (position_ < end_) fail<Code::system>("a chunk came before the last one had been played");
  if (audio.channels > 0 && audio.channels != format_.channels)
    fail("this chunk has {} channels, and the first had {}. Give them all the same number", audio.channels,
         format_.channels);
  channelOf(memory_, audio, 0);  // Mapping is a system call, which must not be left to the audio thread.
  audio_ = audio;
  position_ = 0;
  end_ = frames;
  isLast_ = isLast;
}

std::size_t SharedSource::ready() const {
  const std::size_t arrived = side_ ? side_->vitals().stream.toWorker.frames.load() : SharedStream::complete;
  return isLast_ && arrived >= end_ ? SIZE_MAX : std::min(arrived, end_) - position_;
}

std::size_t SharedSource::read(std::span<float* const> channels, std::size_t frames) {
  // Only a clip or a change of rate asks for more than is ready, and those are read on the main thread.
  if (side_ && ready() < frames) side_->awaitInputs([&] { return ready() >= frames; });
  if (side_ && side_->vitals().stream.toWorker.frames == SharedStream::withdrawn) fail("the input was withdrawn");
  frames = std::min(frames, end_ - position_);
  const std::size_t left = audio_.channels > 0 ? audio_.frames - std::min(position_, audio_.frames) : 0;
  const std::size_t count = std::min(frames, left);
  const bool hasMore = 2 * frames <= std::min(left, ready());
  for (int i = 0; i < format_.channels; ++i) {
    const float* from = count > 0 ? channelOf(memory_, audio_, i) + position_ : nullptr;
    std::fill_n(std::copy_n(from, count, channels[i]), frames - count, 0.0F);
    if (hasMore) prefetch(from + frames, frames);
  }
  position_ += frames;
  return frames;
}

void publishMix(SharedStream& stream, const SharedAudio& mix) {
  stream.mixStart = mix.start;
  stream.mixStride = mix.stride;
  stream.mixChannels = mix.channels;
  stream.toCaller.frames.store(mix.frames, std::memory_order_release);
}

SharedAudio SharedHeap::allocate(int channels, int rate, std::size_t room) {
  const SharedAudio audio{end_, room, channels, rate};
  end_ = audio.end();
  channelOf(memory_, audio, 0);  // Maps it, as `SharedSource::add` does.
  return audio;
}

void SharedHeap::append(SharedAudio& audio, std::span<const float* const> channels, std::size_t frames) {
  if (audio.frames + frames > audio.stride) {
    const SharedAudio full = std::exchange(audio, allocate(audio.channels, audio.rate, 2 * (audio.frames + frames)));
    for (int i = 0; i < audio.channels; ++i)
      std::copy_n(channelOf(memory_, full, i), full.frames, channelOf(memory_, audio, i));
    audio.frames = full.frames;
  }
  for (int i = 0; i < audio.channels; ++i) {
    const float* next = std::copy_n(channels[i], frames, channelOf(memory_, audio, i) + audio.frames);
    prefetch<true>(next, std::min(frames, audio.stride - audio.frames - frames));
  }
  audio.frames += frames;
}

}  // namespace trimpot
