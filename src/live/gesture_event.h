#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>

#include "model/event.h"

namespace trimpot::live {

/// One thing that a hand does to a parameter.
struct GestureEvent {
  enum class Kind : std::uint8_t {
    hold,     ///< A take begins, and the parameter's lane falls silent.
    move,     ///< A value within a take.
    lift,     ///< The take ends, and the value stays.
    release,  ///< The take ends, and the lane goes on.
    set,      ///< A value that is no part of any take, such as one of a preset.
  };
  Kind kind = Kind::move;
  ParamId id{};
  Normalized value;
  Frames time = Edit::now;  ///< Unless it is known, the audio thread fills it in.
  bool isNewToPlugin = true;
};

/// Carries moves to the audio thread, and back with the sample on which each took effect. [main] unless marked.
class GestureQueue {
 public:
  void add(const GestureEvent& event) {
    waiting_.enqueue(event);
    ++added_;
  }
  /// All that has been added since the last call takes effect on one sample.
  void send() { sent_.store(added_, std::memory_order_release); }
  bool receive(GestureEvent& event) { return done_.try_dequeue(event); }

  /// [main, with the audio paused] Whether all that was sent has been taken.
  bool isSettled() const { return taken_ == sent_; }

  /// [audio] Gives each move to `act`, until that has no room for more. False if some have to wait.
  template <class Act>
  bool take(Frames time, Act act) {
    for (const auto sent = sent_.load(std::memory_order_acquire); taken_ < sent; ++taken_) {
      GestureEvent event = *waiting_.peek();
      if (done_.size_approx() >= capacity || !act(event)) return false;
      if (event.time == Edit::now) event.time = time;
      done_.try_enqueue(event);
      waiting_.pop();
    }
    return true;
  }

 private:
  static constexpr std::size_t capacity = 8191;

  moodycamel::ReaderWriterQueue<GestureEvent> waiting_{255};
  moodycamel::ReaderWriterQueue<GestureEvent, capacity + 1> done_{capacity};
  std::uint64_t added_ = 0, taken_ = 0;
  std::atomic<std::uint64_t> sent_{0};
};

}  // namespace trimpot::live
