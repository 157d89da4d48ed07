#pragma once

#include "graph/midi_queue.h"
#include "graph/ring.h"
#include "platform/vitals.h"

namespace trimpot {

/// One step of a graph, from rings to rings. What it writes at sample t belongs to what it read at t. It owns no
/// thread: whichever claims it may run it. [audio] unless marked.
class Node {
 public:
  virtual ~Node() = default;

  /// [any thread] Only who has claimed a node may run or change it.
  bool claim() { return !isClaimed_.exchange(true, std::memory_order_acquire); }
  void release() { isClaimed_.store(false, std::memory_order_release); }

  /// Goes on for about `frames`, as far as its rings and its limit allow. False if it could do nothing.
  virtual bool run(Frames frames, Pulse& pulse) = 0;
  /// Whether `run` would do anything.
  virtual bool mayRun() const = 0;
  /// In real time: reads up to `end`, whatever its rings hold.
  virtual void playTo(Frames end, Pulse& pulse) = 0;
  /// In real time: passes over what lies before `position`.
  virtual void skipTo(Frames position) = 0;

  /// In real time, while another thread has claimed it: gives its outputs something for the input from `start` to
  /// `end`.
  virtual void fillGap(Frames /*start*/, Frames /*end*/) {}

  /// How far its writing lies behind its reading, and how far it reads ahead besides.
  virtual Frames latency() const { return 0; }
  virtual Frames lookahead() const { return 0; }
  /// [main] How long it says that it may sound after its input.
  virtual Frames tail() const { return 0; }

  /// [main] Lets it run until it has written this many frames.
  bool setLimit(Frames frames) { return limit_.exchange(frames, std::memory_order_relaxed) != frames; }

  /// [main] What it is joined to.
  std::vector<Ring::Reader*> inputs;
  std::vector<Ring*> outputs;
  std::vector<MidiQueue*> midiInputs, midiOutputs;

  /// Set by the graph. A lag is the latency of the slowest path to a place, and a depth adds the lookaheads to that.
  Frames inputLag = 0, outputLag = 0, inputDepth = 0, outputDepth = 0;

 protected:
  Frames limit() const { return limit_.load(std::memory_order_relaxed); }
  Frames inputsRestFrom() const {
    Frames last = 0;
    for (const Ring::Reader* reader : inputs) last = std::max(last, reader->ring().restsFrom());
    return last;
  }

 private:
  std::atomic<bool> isClaimed_{false};
  std::atomic<Frames> limit_{0};
};

}  // namespace trimpot
