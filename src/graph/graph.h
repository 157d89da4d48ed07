#pragma once

#include <functional>
#include <unordered_map>

#include "graph/node.h"

namespace trimpot {

/// Nodes, and the rings and queues between them. [main, with the audio paused] unless marked.
class Graph {
 public:
  /// `block` is the most that a node reads or writes at a time.
  explicit Graph(int block) : block_(block) {}

  Ring& addRing(int channels, std::uint32_t mask = 0) { return rings_.emplace_back(channels, mask); }
  MidiQueue& addMidiQueue() { return queues_.emplace_back(); }
  /// A node comes after all that feed it.
  template <class Kind, class... Args>
  Kind& add(Args&&... args) {
    return static_cast<Kind&>(*nodes_.emplace_back(std::make_unique<Kind>(std::forward<Args>(args)...)));
  }

  /// Before `compensate`, where one thread will fill, run and empty it all: short rings stay in its cache.
  void keepRingsShort() { hasShortRings_ = true; }
  /// Works out each path's latency, and gives each ring the room to make up for it. Call it once all is joined, and
  /// whenever a latency has changed.
  void compensate();
  /// The latency of the slowest path to a ring.
  Frames lagOf(const Ring& ring) const;

  /// How much is worth a thread's while at that time: little at first, so that all get to work soon.
  Frames batchAt(Frames time) const {
    return hasShortRings_ ? roomy_ / 8 : std::clamp(time / 8, roomy_ / 16, roomy_ / 2);
  }
  /// How long its plugins say that they may sound after their input, along the path where that is longest.
  Frames reportedTail() const;
  std::size_t lostMessages() const;

  /// [main] Lets each node run as far as the first `frames` of every output need. True if that is news to one.
  bool allow(Frames frames);
  /// Whether `runOnce` would do anything.
  bool mayRun() const { return std::ranges::any_of(nodes_, &Node::mayRun); }
  /// [audio, on any number of threads] Gives a turn to each node that no other thread has, and calls `moved` after each
  /// that did something, until that says false. True if any did.
  bool runOnce(Pulse& pulse, const std::function<bool()>& moved);
  /// [audio] In real time: has one node play the clock's frames from `start` to `end`, less its path's latency.
  void play(std::size_t node, Frames start, Frames end, Pulse& pulse);
  /// For each node, those that it feeds. The graph must be compensated.
  std::vector<std::vector<std::size_t>> followers() const;

 private:
  int block_;
  Frames roomy_ = 0;  // What each ring holds beyond what its readers' latencies need.
  Frames depth_ = 0;
  bool hasShortRings_ = false;
  std::deque<Ring> rings_;
  std::deque<MidiQueue> queues_;
  std::vector<std::unique_ptr<Node>> nodes_;
  std::unordered_map<const void*, const Node*> writers_;  // Of rings and of queues.
};

}  // namespace trimpot
