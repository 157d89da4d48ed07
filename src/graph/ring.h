#pragma once

#include <algorithm>
#include <atomic>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "base/units.h"

namespace trimpot {

/// Audio on its way from one writer to any number of readers, none of which ever waits on it. Positions are samples of
/// the project's timeline: whoever writes has taken its latency out. [audio] unless marked.
class Ring {
 public:
  static constexpr Frames never = INT64_MAX;

  class Reader {
   public:
    explicit Reader(Ring& ring) : ring_(ring) {}

    Ring& ring() const { return ring_; }
    Frames position() const { return position_.load(std::memory_order_acquire); }
    /// How much is written from its position on. After the ring's end there is no end to the silence.
    Frames available() const { return ring_.hasEnded() ? INT32_MAX : ring_.written() - position(); }
    /// Moves on by `frames`. `use(start, done, count)` gets each stretch of them that lies in `channels()`, and the
    /// result is how many those were. The rest are silence.
    template <class Use>
    Frames read(Frames frames, Use use) {
      const Frames from = position(), there = std::clamp<Frames>(ring_.written() - from, 0, frames);
      ring_.visit(from, there, use);
      position_.store(from + frames, std::memory_order_release);
      return there;
    }
    void skipTo(Frames position) { position_.store(position, std::memory_order_release); }

   private:
    Ring& ring_;
    alignas(64) std::atomic<Frames> position_{0};
  };

  /// [main] `mask` names the speakers, as `AudioFormat::mask`. It holds nothing before `reserve`.
  explicit Ring(int channels, std::uint32_t mask = 0) : channels_(channels), mask_(mask) {}

  /// [main, with the audio paused]
  Reader& addReader() { return readers_.emplace_back(*this); }
  void reserve(Frames capacity);

  std::span<float* const> channels() const { return channels_; }
  int width() const { return static_cast<int>(channels_.size()); }
  std::uint32_t mask() const { return mask_; }
  Frames written() const { return written_.load(std::memory_order_acquire); }

  /// For the writer. `fill(start, done, count)` is the counterpart of a reader's `use`.
  Frames room() const;
  Frames capacity() const { return capacity_; }
  Frames writeIndex() const { return written() % capacity_; }
  template <class Fill>
  void write(Frames frames, Fill fill) {
    const Frames from = written();
    visit(from, frames, fill);
    written_.store(from + frames, std::memory_order_release);
  }
  /// Fits another width as `mapChannels` does.
  void write(std::span<const float* const> from, Frames first, Frames frames);
  /// Unwrites what lies from `position` on, which no reader may have reached.
  void takeBack(Frames position) { written_.store(std::min(written(), position), std::memory_order_release); }
  /// Writes silence up to `position`, if that lies ahead.
  void padTo(Frames position);
  bool hasEnded() const { return hasEnded_.load(std::memory_order_acquire); }
  void end() {
    restFrom(written());
    hasEnded_.store(true, std::memory_order_release);
  }
  /// From where its writer expects only silence, or `never`. It is said once, before anything is written there, so what
  /// a reader makes of it does not depend on how the threads happen to run.
  Frames restsFrom() const { return restsFrom_.load(std::memory_order_acquire); }
  void restFrom(Frames position) {
    if (restsFrom() == never) restsFrom_.store(position, std::memory_order_release);
  }

 private:
  template <class Visit>
  void visit(Frames position, Frames frames, Visit act) const {
    if (frames <= 0) return;
    const Frames start = position % capacity_, first = std::min(frames, capacity_ - start);
    act(start, Frames{0}, first);
    if (first < frames) act(Frames{0}, first, frames - first);
  }

  Frames capacity_ = 0;
  std::unique_ptr<float[]> samples_;
  std::vector<float*> channels_;
  std::uint32_t mask_;
  std::deque<Reader> readers_;
  std::atomic<bool> hasEnded_{false};
  std::atomic<Frames> restsFrom_{never};
  alignas(64) std::atomic<Frames> written_{0};
};

}  // namespace trimpot
