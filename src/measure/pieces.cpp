#include "measure/pieces.h"

#include <algorithm>

#include "base/input_limits.h"
#include "base/samples.h"
#include "io/audio/audio_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot::measuring {
namespace {

class MemorySource final : public AudioSource {
 public:
  MemorySource(std::vector<const float*> channels, std::size_t frames, int rate)
      : channels_(std::move(channels)), frames_(frames), rate_(rate) {}

  AudioFormat format() const override { return {static_cast<int>(channels_.size()), rate_}; }
  std::optional<Frames> length() const override { return frames_; }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    frames = std::min(frames, frames_ - position_);
    for (std::size_t i = 0; i < channels_.size(); ++i) std::copy_n(channels_[i] + position_, frames, channels[i]);
    position_ += frames;
    return frames;
  }

 private:
  std::vector<const float*> channels_;
  std::size_t frames_, position_ = 0;
  int rate_;
};

}  // namespace

Pieces::Pieces(AudioSource& source, std::size_t frames)
    : sound{source.format().rate}, source_(source), frames_(frames) {}

std::size_t Pieces::next() {
  sound.channels.resize(source_.format().channels);
  starts_.clear();
  for (auto& channel : sound.channels) {
    channel.assign(frames_, 0);
    starts_.push_back(channel.data());
  }
  const std::size_t frames = hasEnded_ ? 0 : source_.read(starts_, frames_);
  hasEnded_ = frames < frames_;
  return frames;
}

std::unique_ptr<AudioSource> sourceOf(std::vector<const float*> channels, std::size_t frames, int rate,
                                      const std::string& name) {
  if (channels.empty() || rate < 1000 || rate > limits::audioRate)
    fail("{} has {} channels at {} Hz, which is no audio. Give at least one, at 1000 Hz or more", name, channels.size(),
         rate);
  for (const float* channel : channels) {
    if (!isAllFinite({channel, frames})) fail("{} holds a sample that is not finite. Give numbers", name);
  }
  return std::make_unique<MemorySource>(std::move(channels), frames, rate);
}

std::vector<std::string> audioFilesIn(const std::string& folder) {
  std::vector<std::string> files;
  for (const auto& entry : entriesOf(folder)) {
    const std::string name = entry.filename();
    std::error_code error;
    if (name.starts_with('.')) continue;
    if (!isFolder(entry)) {
      if (isAudioName(name)) files.push_back(name);
    } else if (!fs::is_symlink(entry, error)) {
      for (const auto& below : audioFilesIn(entry)) files.push_back(name + '/' + below);
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace trimpot::measuring
