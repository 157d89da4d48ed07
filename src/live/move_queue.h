#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>

namespace trimpot::live {

/// Lets what is sent through several queues begin in one period.
class SendGate {
 public:
  /// [main] Nothing that is sent while it lasts is taken before its end.
  class [[nodiscard]] Closed {
   public:
    explicit Closed(SendGate& gate) : gate_(gate) { gate_.turns_ += gate_.depth_++ == 0; }
    Closed(const Closed&) = delete;
    Closed& operator=(const Closed&) = delete;
    ~Closed() { gate_.turns_ += --gate_.depth_ == 0; }

   private:
    SendGate& gate_;
  };

  /// [audio] Whether it was open all through `look`.
  template <class Look>
  bool staysOpen(Look look) const {
    const unsigned before = turns_;
    look();
    return before % 2 == 0 && turns_ == before;
  }

 private:
  std::atomic<unsigned> turns_{0};
  int depth_ = 0;
};

/// Carries moves to the audio thread, and back with what became of each. [main] unless marked.
template <class Move>
class MoveQueue {
 public:
  void add(const Move& move) {
    waiting_.enqueue(move);
    ++added_;
  }
  /// All that has been added since the last call takes effect on one sample.
  void send() { sent_ = added_; }
  bool receive(Move& move) { return done_.try_dequeue(move); }

  /// [main, with the audio paused] Whether all that was sent has been taken.
  bool isSettled() const { return taken_ == sent_; }

  /// [audio] Before a period: `look` sees what has been sent, and `admit` lets that be taken.
  void look() { seen_ = sent_.load(); }
  void admit() { admitted_ = seen_.load(); }
  /// [audio] Gives each move to `act`, until that has no room for more. False if some have to wait.
  template <class Act>
  bool take(Act act) {
    for (const auto admitted = admitted_.load(); taken_ < admitted; ++taken_) {
      Move move = *waiting_.peek();
      if (!canReport() || !act(move)) return false;
      report(move);
      waiting_.pop();
    }
    return true;
  }
  /// [audio] For a move that the audio thread makes itself.
  bool canReport() const { return done_.size_approx() < capacity; }
  void report(const Move& move) { done_.try_enqueue(move); }

 private:
  static constexpr std::size_t capacity = 8191;

  moodycamel::ReaderWriterQueue<Move> waiting_{255};
  moodycamel::ReaderWriterQueue<Move, capacity + 1> done_{capacity};
  std::uint64_t added_ = 0, taken_ = 0;
  std::atomic<std::uint64_t> sent_{0}, seen_{0}, admitted_{0};
};

/// How long a fader, a bypass or a scene takes to move.
constexpr double fadeSeconds = 0.005;

}  // namespace trimpot::live
