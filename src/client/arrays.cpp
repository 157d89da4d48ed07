#include "client/arrays.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <thread>

#include "base/fail.h"
#include "base/samples.h"
#include "render/shared_audio.h"

namespace trimpot {

AudioInput Arrays::add(std::vector<const float*> channels, std::size_t frames, int rate, std::string name) {
  const SharedAudio place{end_, frames, static_cast<int>(channels.size()), rate, frames};
  arrays_.push_back({std::move(channels), place, std::move(name)});
  end_ = std::max(place.end(), end_ + 1);  // A worker tells arrays apart by where they start.
  longest_ = std::max(longest_, frames);
  return {.shared = place};
}

void Arrays::copy() {
  if (std::exchange(areCopied_, true)) return;
  copies_.reserve(end_);
  for (Array& array : arrays_) {
    for (const float*& channel : array.channels) {
      copies_.insert(copies_.end(), channel, channel + array.place.frames);
      channel = copies_.data() + copies_.size() - array.place.frames;
    }
  }
}

void Arrays::keep() {
  constexpr std::size_t mostCopied = 1 << 21;
  if (end_ <= mostCopied) return copy();
  kept_ = checksum();
}

// Fletcher's, in lanes that the compiler can run side by side.
std::uint64_t Arrays::checksum() const {
  constexpr std::size_t lanes = 8;
  constexpr std::uint64_t prime = 0x100000001b3;
  std::uint64_t all = 0;
  for (const Array& array : arrays_) {
    for (const float* channel : array.channels) {
      std::array<std::uint64_t, lanes> sums{}, sumsOfSums{};
      std::size_t at = 0;
      for (; at + lanes <= array.place.frames; at += lanes) {
        for (std::size_t i = 0; i < lanes; ++i)
          sumsOfSums[i] += sums[i] += std::bit_cast<std::uint32_t>(channel[at + i]);
      }
      for (std::size_t i = 0; i < lanes; ++i) all = ((all + sums[i]) * prime + sumsOfSums[i]) * prime;
      for (; at < array.place.frames; ++at) all = (all + std::bit_cast<std::uint32_t>(channel[at])) * prime;
    }
  }
  return all;
}

void Arrays::write(SharedMemory& memory, const std::function<void(std::size_t)>& arrived) const {
  constexpr std::size_t piece = 8192;
  if (kept_ && kept_ != checksum()) {
    fail("the last call's audio has been changed since, and was too long to keep a copy of. Give {} to that call too",
         option("carry_on"));
  }
  for (std::size_t first = 0; first < longest_; first += piece) {
    for (const auto& [channels, place, name] : arrays_) {
      for (std::size_t i = 0; i < channels.size() && first < place.frames; ++i) {
        const std::span from(channels[i] + first, std::min(piece, place.frames - first));
        if (!copyIfFinite(from, channelOf(memory, place, i) + first)) refuseNonFinite();
      }
    }
    if (arrived) arrived(first + piece);
  }
}

void Arrays::refuseNonFinite() const {
  for (const auto& [channels, place, name] : arrays_) {
    for (std::size_t i = 0; i < channels.size(); ++i) {
      const std::span samples(channels[i], place.frames);
      const auto found = std::ranges::find_if(samples, [](float sample) { return !std::isfinite(sample); });
      if (found == samples.end()) continue;
      fail("{} has {} at sample {} of channel {}, which is not finite. {}", name, *found, found - samples.begin(), i,
           phrase({.command = "Replace such samples", .python = "numpy.nan_to_num mends such samples"}));
    }
  }
  fail("the audio changed while it was being read. Give a copy of it");
}

void copyOut(SharedMemory& memory, const SharedAudio& place, std::size_t first, std::size_t end, float* into,
             std::size_t stride) {
  const float* from = channelOf(memory, place, 0);
  const auto copy = [&](std::size_t start, std::size_t stop) {
    for (int i = 0; i < place.channels; ++i)
      std::copy(from + i * place.stride + start, from + i * place.stride + stop, into + i * stride + start);
  };
  // The worker's core is free by the time that much is copied at once.
  constexpr std::size_t worthAThread = 1 << 19;
  const std::size_t middle = first + (end - first) / 2;
  std::jthread other;
  try {
    if (end - first >= worthAThread) other = std::jthread(copy, first, middle);
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): this thread does it all.
  }
  copy(other.joinable() ? middle : first, end);
}

}  // namespace trimpot
