#include "io/audio/whole_audio.h"

#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "io/audio/audio_file.h"
#include "io/audio/pcm.h"

namespace trimpot {
namespace {

void warnOfLevels(const Audio& audio, const std::string& name, SampleFormat samples, const Warn& warn) {
  float peak = 0;
  std::size_t firstOver = SIZE_MAX, notFinite = 0;
  for (const auto& channel : audio.channels) {
    for (std::size_t i = 0; i < channel.size(); ++i) {
      const float level = std::abs(channel[i]);
      if (level <= 1) continue;
      if (std::isfinite(level)) {
        peak = std::max(peak, level);
        firstOver = std::min(firstOver, i);
      } else {
        ++notFinite;
      }
    }
  }
  if (notFinite > 0)
    warn({Code::nonFinite,
          fmt::format("{} was given {} sample{} of NaN or infinity", name, notFinite, notFinite == 1 ? "" : "s")});
  if (peak > 0)
    warn({Code::clipped, clippingWarning(name, peak, static_cast<double>(firstOver) / audio.rate, samples)});
}

}  // namespace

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

Audio readWhole(AudioSource& source) {
  constexpr std::size_t step = 65536;
  Audio audio{source.format().rate, std::vector<std::vector<float>>(source.format().channels)};
  for (std::size_t frames = 0, got = step; got == step;) {
    std::vector<float*> ends;
    for (auto& channel : audio.channels) {
      channel.resize(frames + step);
      ends.push_back(&channel[frames]);
    }
    frames += got = source.read(ends, step);
    for (auto& channel : audio.channels) channel.resize(frames);
  }
  return audio;
}

void writeWhole(OutputFile file, const Audio& audio, const WriteOptions& options, const Warn& warn) {
  const auto channels = checkedChannels(audio, "the audio");
  if (channels.empty()) fail("{}: the audio has no channels. Give it at least one", file.path());
  const AudioFormat asked{static_cast<int>(channels.size()), audio.rate,
                          options.sampleFormat.value_or(SampleFormat::float32)};
  Encoding encoding{.quality = options.quality, .dither = options.dither, .bitrate = options.bitrate};
  for (const auto& channel : audio.channels) {
    const std::string_view bytes(reinterpret_cast<const char*>(channel.data()), sizeof(float) * channel.size());
    if (options.dither) encoding.seed = std::hash<std::string_view>()(bytes) + 31 * encoding.seed;
  }
  const auto writer = createAudio(file, asked, encoding, nullptr, warn);
  if (options.sampleFormat) warnOfOtherSamples(*writer, asked.samples, file.path(), warn);
  writer->write(channels, audio.channels.front().size());
  writer->finish();
  warnOfLevels(audio, file.path(), writer->format().samples, warn);
  file.commit();
}

Phrase clippingWarning(const std::string& name, float peak, double firstOver, SampleFormat samples) {
  const Phrase fate = isFloat(samples)
                          ? "will clip when it is played. Lower a level"
                          : say("was clipped. Lower a level, or write WAV with {} float32", option("sample_format"));
  return say("{} peaks at {:+.1f} dB, first over full scale at {}, and {}", name, 20 * std::log10(peak),
             formatClock(firstOver), fate);
}

}  // namespace trimpot
