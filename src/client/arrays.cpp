#include "client/arrays.h"

#include <algorithm>
#include <cmath>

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

std::size_t Arrays::checksum() const {
  std::size_t all = 0;
  for (const Array& array : arrays_) {
    for (const float* channel : array.channels)
      all = 31 * all + std::hash<std::string_view>()({reinterpret_cast<const char*>(channel), 4 * array.place.frames});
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
  for (int i = 0; i < place.channels; ++i, from += place.stride)
    std::copy(from + first, from + end, into + i * stride + first);
}

}  // namespace trimpot
