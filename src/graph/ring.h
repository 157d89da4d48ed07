#pragma once

#include <atomic>
#include <bit>
#include <memory>
#include <vector>

#include "base/map_channels.h"
#include "base/units.h"

namespace trimpot {

/// Audio on its way from one thread to one other. Neither ever waits on it.
class Ring {
 public:
  /// How much is worth waking another thread for: little at first, so that all get to work soon, and then more, since a
  /// light plugin processes thousands of frames in the time that waking takes.
  static constexpr Frames batch = 16384, longestBatch = 8 * batch;

  Ring(int channels, int block)
      : capacity_(static_cast<Frames>(
            std::bit_ceil(static_cast<std::size_t>(2 * std::max<Frames>(longestBatch, 2 * block))))),
        samples_(std::make_unique_for_overwrite<float[]>(channels * (capacity_ + skew))) {
    for (int i = 0; i < channels; ++i) channels_.push_back(&samples_[i * (capacity_ + skew)]);
  }

  std::span<float* const> channels() const { return channels_; }

  /// For the writer. `fill(start, done, count)` fills `count` frames of `channels()` from `start` on.
  Frames room() const {
    return capacity_ - (written_.load(std::memory_order_relaxed) - read_.load(std::memory_order_acquire));
  }
  Frames writeIndex() const { return written_.load(std::memory_order_relaxed) & (capacity_ - 1); }
  template <class Fill>
  void write(Frames frames, Fill fill) {
    advance(written_, frames, fill);
  }
  void write(std::span<const float* const> from, Frames first, Frames frames) {
    write(frames,
          [&](Frames start, Frames done, Frames count) { mapChannels(from, first + done, channels_, start, count); });
  }
  /// Silence follows what has been written.
  void end() { hasEnded_.store(true, std::memory_order_release); }

  /// For the reader. `use(start, done, count)` is the counterpart of `fill`.
  Frames available() const { return written_.load(std::memory_order_acquire) - read_.load(std::memory_order_relaxed); }
  bool canGive(Frames frames) const { return hasEnded_.load(std::memory_order_acquire) || available() >= frames; }
  template <class Use>
  void read(Frames frames, Use use) {
    advance(read_, frames, use);
  }
  /// Leaves `to` as it is past the end.
  void read(std::span<float* const> to, Frames frames) {
    read(std::min(frames, available()),
         [&](Frames start, Frames done, Frames count) { mapChannels(channels_, start, to, done, count); });
  }

 private:
  static constexpr Frames skew = 80;  // Keeps the channels out of each other's cache sets.

  template <class Visit>
  void advance(std::atomic<Frames>& cursor, Frames frames, Visit visit) {
    const Frames position = cursor.load(std::memory_order_relaxed);
    const Frames start = position & (capacity_ - 1), first = std::min(frames, capacity_ - start);
    if (first > 0) visit(start, Frames{0}, first);
    if (first < frames) visit(Frames{0}, first, frames - first);
    cursor.store(position + frames, std::memory_order_release);
  }

  Frames capacity_;
  std::unique_ptr<float[]> samples_;
  std::vector<float*> channels_;
  std::atomic<bool> hasEnded_{false};
  alignas(64) std::atomic<Frames> written_{0};
  alignas(64) std::atomic<Frames> read_{0};
};

}  // namespace trimpot
