// Audio files made and read in memory.
#pragma once

#include <array>
#include <cmath>
#include <csignal>
#include <numbers>
#include <thread>

#include "base/input_limits.h"
#include "io/audio/audio_file.h"
#include "io/input_file.h"
#include "support.h"

namespace trimpot {

using Channel = std::vector<float>;
using Channels = std::vector<Channel>;

inline std::string bytesIn(const TemporaryFile& file) { return readWholeFile(file.path, limits::presetBytes, ""); }

inline Channel sine(double hertz, int rate, std::size_t frames) {
  Channel samples(frames);
  for (std::size_t i = 0; i < frames; ++i) samples[i] = 0.5 * std::sin(2 * std::numbers::pi * hertz * i / rate);
  return samples;
}

inline void writeAll(OutputFile file, const Channels& channels, SampleFormat samples, int rate = 48000,
                     std::uint32_t mask = 0, std::shared_ptr<const AudioMetadata> metadata = {},
                     const Warn& warn = {}) {
  std::vector<const float*> pointers;
  pointers.reserve(channels.size());
  for (const auto& channel : channels) pointers.push_back(channel.data());
  const auto writer = createAudio(file, {int(channels.size()), rate, samples, mask}, {}, std::move(metadata), warn);
  writer->write(pointers, channels[0].size());
  writer->finish();
  file.commit();
}

inline std::string encoded(std::string_view name, const Channels& channels, SampleFormat samples = SampleFormat::int16,
                           int rate = 48000) {
  const TemporaryFile file(name);
  writeAll(OutputFile(file.path), channels, samples, rate);
  return bytesIn(file);
}

inline Channels readAll(AudioSource& source) {
  constexpr std::size_t block = 777;
  Channels channels(source.format().channels);
  for (std::size_t got = block; got == block;) {
    const auto before = channels[0].size();
    std::vector<float*> pointers;
    for (auto& channel : channels) {
      channel.resize(before + block);
      pointers.push_back(&channel[before]);
    }
    got = source.read(pointers, block);
    for (auto& channel : channels) channel.resize(before + got);
  }
  return channels;
}

inline std::pair<Descriptor, Descriptor> makePipe() {
  std::signal(SIGPIPE, SIG_IGN);
  std::array<int, 2> ends{};
  EXPECT_EQ(::pipe(ends.data()), 0);
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

inline Channels decoded(std::string_view bytes, Warnings& warnings, bool piped = false) {
  if (!piped) return readAll(*openAudio(TemporaryFile("in", bytes).path, warnings.sink()));
  auto ends = makePipe();
  const std::jthread feeder([&] {
    OutputFile pipe(std::move(ends.second), "pipe");
    // In pieces that end within a frame. The reader may stop early.
    isRefused([&] {
      for (std::size_t at = 0; at < bytes.size(); at += 1001) pipe.write(bytes.substr(at, 1001));
    });
  });
  return readAll(*openAudio(std::move(ends.first), "pipe", warnings.sink()));
}

}  // namespace trimpot
