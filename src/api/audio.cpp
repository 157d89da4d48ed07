#include "api/audio.h"

#include <cstdio>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/audio_file.h"

namespace trimpot {

std::vector<const float*> checkedChannels(const Audio& audio, const char* name) {
  if (audio.rate < 1 || audio.rate > limits::audioRate)
    fail("{} has a rate of {} Hz. Give one up to {}", name, audio.rate, limits::audioRate);
  if (std::ssize(audio.channels) > limits::audioChannels) {
    fail("{} has {} channels, and the most is {}. Give a vector for each channel, not for each frame", name,
         audio.channels.size(), limits::audioChannels);
  }
  std::vector<const float*> channels;
  for (const auto& channel : audio.channels) {
    if (channel.size() != audio.channels.front().size()) {
      fail("{} has channels of {} and of {} samples. Give them one length", name, audio.channels.front().size(),
           channel.size());
    }
    channels.push_back(channel.data());
  }
  return channels;
}

void warnOnStandardError(const Diagnostic& warning) {
  std::fprintf(stderr, "trimpot: warning: %s\n", printable(warning.in(FrontEnd::library)).c_str());
}

Audio read(const std::string& path) {
  constexpr std::size_t step = 65536;
  const auto source = openAudio(path, warnOnStandardError);
  Audio audio{source->format().rate, std::vector<std::vector<float>>(source->format().channels)};
  for (std::size_t frames = 0, got = step; got == step;) {
    std::vector<float*> ends;
    for (auto& channel : audio.channels) {
      channel.resize(frames + step);
      ends.push_back(&channel[frames]);
    }
    frames += got = source->read(ends, step);
    for (auto& channel : audio.channels) channel.resize(frames);
  }
  return audio;
}

void write(const std::string& path, const Audio& audio) {
  const auto channels = checkedChannels(audio, "the audio");
  if (channels.empty()) fail("{}: the audio has no channels. Give it at least one", path);
  OutputFile file(path);
  const auto writer = createAudio(file, {static_cast<int>(channels.size()), audio.rate});
  writer->write(channels, audio.channels.front().size());
  writer->finish();
  file.commit();
}

}  // namespace trimpot
