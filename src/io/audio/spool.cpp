#include "io/audio/spool.h"

#include <algorithm>
#include <cstring>

#include "base/fail.h"
#include "platform/file_access.h"

namespace trimpot {

AudioBlock::AudioBlock(int channels) : samples_(channels * frames), channels_(channels) {
  for (int c = 0; c < channels; ++c) channels_[c] = &samples_[c * frames];
}

AudioSpool::AudioSpool(int channels, std::string name)
    : channels_(channels), name_(std::move(name)), file_(scratchFile(name_)) {}

// The file is a row of blocks, each with one channel after another.
std::uint64_t AudioSpool::placeOf(Frames frame, int channel) const {
  constexpr Frames block = AudioBlock::frames;
  return ((frame / block * channels_ + channel) * block + frame % block) * sizeof(float);
}

void AudioSpool::check(int error) const {
  if (error != 0)
    fail<Code::unwritable>("{}: its temporary copy cannot be kept: {}. Set TMPDIR to a folder with room", name_,
                           std::strerror(error));
}

void AudioSpool::write(std::span<const float* const> channels, std::size_t frames) {
  const Frames start = length_, end = start + static_cast<Frames>(frames);
  for (Frames count = 0; length_ < end; length_ += count) {
    count = std::min(end - length_, AudioBlock::frames - length_ % AudioBlock::frames);
    for (int c = 0; c < channels_; ++c) {
      const std::string_view bytes(reinterpret_cast<const char*>(channels[c] + (length_ - start)),
                                   count * sizeof(float));
      check(writeAt(file_.get(), bytes, placeOf(length_, c)));
    }
  }
}

std::size_t AudioSpool::read(Frames start, std::span<float* const> channels, std::size_t frames) const {
  const Frames end = std::clamp(length_, start, start + static_cast<Frames>(frames));
  for (Frames at = start, count = 0; at < end; at += count) {
    count = std::min(end - at, AudioBlock::frames - at % AudioBlock::frames);
    for (int c = 0; c < channels_; ++c) {
      const std::span into(reinterpret_cast<char*>(channels[c] + (at - start)), count * sizeof(float));
      check(readAt(file_.get(), into, placeOf(at, c)).error);
    }
  }
  return end - start;
}

void AudioSpool::play(AudioSink& sink, double gain, Frames from, Frames to) const {
  const AudioBlock block(channels_);
  const auto factor = static_cast<float>(gain);
  for (to = std::min(to, length_); from < to; from += AudioBlock::frames) {
    const std::size_t count = read(from, block.channels(), std::min(to - from, AudioBlock::frames));
    for (float* channel : block.channels()) {
      for (std::size_t i = 0; i < count; ++i) channel[i] *= factor;
    }
    sink.write(block.channels(), count);
  }
}

}  // namespace trimpot
