#include "graph/ring.h"

#include "base/map_channels.h"

namespace trimpot {

void Ring::reserve(Frames capacity) {
  constexpr Frames cacheLine = 16, skew = 80;  // The skew keeps the channels out of each other's cache sets.
  capacity = (capacity + cacheLine - 1) / cacheLine * cacheLine;
  if (capacity <= capacity_) return;
  auto samples = std::make_unique_for_overwrite<float[]>(channels_.size() * (capacity + skew));
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    float* channel = &samples[i * (capacity + skew)];
    for (Frames kept = std::max<Frames>(written() - capacity_, 0); kept < written(); ++kept)
      channel[kept % capacity] = channels_[i][kept % capacity_];
    channels_[i] = channel;
  }
  samples_ = std::move(samples);
  capacity_ = capacity;
}

Frames Ring::room() const {
  Frames oldest = written();
  for (const Reader& reader : readers_) oldest = std::min(oldest, reader.position());
  return capacity_ - (written() - oldest);
}

void Ring::write(std::span<const float* const> from, Frames first, Frames frames) {
  write(frames,
        [&](Frames start, Frames done, Frames count) { mapChannels(from, first + done, channels_, start, count); });
}

void Ring::padTo(Frames position) {
  if (position <= written()) return;
  const Frames count = std::min(position - written(), capacity_);
  visit(position - count, count,
        [&](Frames start, Frames, Frames part) { mapChannels({}, 0, channels_, start, part); });
  written_.store(position, std::memory_order_release);
}

}  // namespace trimpot
