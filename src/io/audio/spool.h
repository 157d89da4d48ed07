#pragma once

#include <string>
#include <vector>

#include "base/audio_stream.h"
#include "platform/descriptor.h"

namespace trimpot {

/// Room for some frames, with a pointer to each channel.
class AudioBlock {
 public:
  static constexpr Frames frames = 16384;

  explicit AudioBlock(int channels);
  AudioBlock(const AudioBlock&) = delete;
  AudioBlock& operator=(const AudioBlock&) = delete;

  std::span<float* const> channels() const { return channels_; }

 private:
  std::vector<float> samples_;
  std::vector<float*> channels_;
};

/// Audio that waits in a temporary file, at 4 bytes a sample.
class AudioSpool final : public AudioSink {
 public:
  /// `name` is for messages.
  AudioSpool(int channels, std::string name);

  int channels() const { return channels_; }
  Frames length() const { return length_; }
  void write(std::span<const float* const> channels, std::size_t frames) override;
  /// Gives the number of frames read, which is less than `frames` only at the end.
  std::size_t read(Frames start, std::span<float* const> channels, std::size_t frames) const;
  /// Writes the frames from `from` to `to` into `sink`, times `gain`.
  void play(AudioSink& sink, double gain = 1, Frames from = 0, Frames to = INT64_MAX) const;

 private:
  std::uint64_t placeOf(Frames frame, int channel) const;
  void check(int error) const;

  int channels_;
  std::string name_;
  Descriptor file_;
  Frames length_ = 0;
};

}  // namespace trimpot
