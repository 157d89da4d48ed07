#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <mutex>

#include "model/event.h"

namespace trimpot {

/// What a plugin has told its host, as bits.
struct Change {
  enum : unsigned {
    values = 1U << 0,
    text = 1U << 1,
    parameters = 1U << 2,  ///< Names, flags, or the list itself.
    noteInput = 1U << 3,   ///< MIDI mappings, programs, note expressions or routing.
    buses = 1U << 4,
    pages = 1U << 5,
    restart = 1U << 6,   ///< It must be deactivated and activated.
    reload = 1U << 7,    ///< It must be made anew, which the next activation does.
    callback = 1U << 8,  ///< It has work for the main thread.
    flush = 1U << 9,
    latency = 1U << 10,  ///< It may have another one by now, and needs a restart only if so.
    pause = 1U << 14,    ///< From the host: the main thread has something to do that needs the audio to be paused.
    midi = 1U << 15,     ///< From the host: the main thread must announce a program, or see what MIDI has moved.

    /// Those that the next block must not be processed without.
    urgent = pause | midi | parameters | noteInput | latency | restart | reload,
  };
};

/// All that passes between a plugin's main thread and its audio thread. The audio thread never waits on it.
class Mailbox {
 public:
  struct Setting {
    ParamId id{};
    Normalized value;
  };

  /// [any thread] Only notes the request: acting inside a plugin's call can loop or deadlock.
  void request(unsigned changes) { requests_.fetch_or(changes); }
  unsigned requests() const { return requests_; }
  unsigned take(unsigned changes) { return requests_.fetch_and(~changes) & changes; }

  /// [any thread but audio] The value waits until a block carries it.
  void post(Setting setting) {
    const std::scoped_lock lock(posting_);
    if (!isTakenOver_) settings_.enqueue(setting);
  }
  /// [main, with the audio paused] A live run times each value itself. While it has taken over, what is posted is
  /// dropped, and it calls `deliver` instead.
  void takeOver(bool isTakenOver) {
    const std::scoped_lock lock(posting_);
    isTakenOver_ = isTakenOver;
  }
  /// [audio] The next block carries the value. False if there is no room.
  bool deliver(Setting setting) { return settings_.try_enqueue(setting); }
  /// [audio, or main while inactive]
  bool receive(Setting& setting) { return settings_.try_dequeue(setting); }

  /// [audio, or main while inactive]
  bool report(const Edit& edit) { return edits_.try_enqueue(edit); }
  bool isFillingUp() const { return edits_.size_approx() > editCapacity / 2; }
  /// [main]
  bool receive(Edit& edit) { return edits_.try_dequeue(edit); }

  /// [any thread] Notes a call that the plugin made where its format forbids it. `call` is a literal.
  void noteMisplaced(const char* call) {
    for (auto& slot : misplaced_) {
      if (const char* held = nullptr; slot.compare_exchange_strong(held, call) || held == call) return;
    }
  }
  /// Each such call once, then nulls.
  const auto& misplaced() const { return misplaced_; }

 private:
  static constexpr std::size_t editCapacity = 16383, settingCapacity = 511;

  std::atomic<unsigned> requests_{0};
  std::array<std::atomic<const char*>, 16> misplaced_{};
  std::mutex posting_;
  bool isTakenOver_ = false;
  moodycamel::ReaderWriterQueue<Setting> settings_{settingCapacity};
  moodycamel::ReaderWriterQueue<Edit, editCapacity + 1> edits_{editCapacity};
};

}  // namespace trimpot
