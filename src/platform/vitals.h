// What a worker process shows of itself, in memory that its watchdog reads.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>
#include <string>
#include <string_view>

#include "base/units.h"
#include "platform/shared_stream.h"

namespace trimpot {

/// A short text in a fixed space.
class Label {
 public:
  constexpr Label() = default;
  constexpr Label(std::string_view text) { std::copy_n(text.begin(), std::min(text.size(), capacity), text_.begin()); }
  constexpr Label(const char* text) : Label(std::string_view(text)) {}
  std::string text() const { return {text_.begin(), std::find(text_.begin(), text_.end(), '\0')}; }

 private:
  static constexpr std::size_t capacity = 64;
  std::array<char, capacity> text_{};
};

/// One thread's sign of life. Only that thread writes it; the labels are read once the process has stopped.
struct alignas(64) Pulse {
  std::atomic<std::uint32_t> beats{0};
  std::atomic<int> depth{0};  ///< Above 0 while the thread is in a plugin's code.
  std::atomic<int> thread{0};
  std::atomic<Frames> position{-1};  ///< The time reached, once there is one.
  Label plugin, doing;
  Label track;  ///< Empty outside a project with tracks.

  void beat() { beats.store(beats.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed); }
};

/// Marks a call into a plugin, so that a crash or a hang in it can be named. [any thread, with its own pulse]
class Busy {
 public:
  /// `doing` completes "crashed while ...".
  Busy(Pulse& pulse, const Label& plugin, const Label& doing)
      : pulse_(pulse), depth_(pulse.depth.load(std::memory_order_relaxed)) {
    if (depth_ > 0) outer_.emplace(pulse.plugin, pulse.doing);
    pulse.plugin = plugin;
    pulse.doing = doing;
    pulse.beat();
    pulse.depth.store(depth_ + 1, std::memory_order_relaxed);
  }
  Busy(const Busy&) = delete;
  Busy& operator=(const Busy&) = delete;
  ~Busy() {
    pulse_.depth.store(depth_, std::memory_order_relaxed);
    if (!outer_) return;  // The last plugin's name stays, in case a thread of its own crashes.
    pulse_.plugin = outer_->first;
    pulse_.doing = outer_->second;
  }

 private:
  Pulse& pulse_;
  int depth_;
  std::optional<std::pair<Label, Label>> outer_;
};

struct Vitals {
  static constexpr std::size_t mostThreads = 64;

  Pulse& main() { return pulses[0]; }
  /// The first is for audio calls outside a player's run.
  Pulse& audio(std::size_t thread) { return pulses.at(thread + 1); }

  std::array<Pulse, mostThreads + 2> pulses;
  std::atomic<int> crashedThread{0};
  std::atomic<bool> lackedMemory{false};    ///< The last thing to fail on that thread was an allocation.
  std::atomic<bool> isClearingUp{false};    ///< After the last request, and before the next has begun.
  std::atomic<bool> isWorkingAhead{false};  ///< On slow instances for a take that has not been asked for.
  std::atomic<int> copy{0};                 ///< The process that has taken the worker's place, if any has.
  std::atomic<int> rate{0};
  std::atomic<Frames> done{0}, expected{0};  ///< Of the output; `expected` is 0 if it is not known.
  SharedStream stream;                       ///< The only thing here that the caller writes to.
};

}  // namespace trimpot
