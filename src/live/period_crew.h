#pragma once

#include <thread>

#include "graph/graph.h"
#include "platform/thread_priority.h"

namespace trimpot::live {

/// Plays a graph's nodes for each period: on the device's thread alone, or with helpers on other cores once they take
/// half of a period. The samples are the same either way.
class PeriodCrew {
 public:
  /// [main] The graph must be compensated. There is no use for more threads than `plugins`.
  PeriodCrew(Graph& graph, Vitals& vitals, std::size_t plugins, int rate);
  PeriodCrew(const PeriodCrew&) = delete;
  PeriodCrew& operator=(const PeriodCrew&) = delete;
  ~PeriodCrew();

  /// [the device's thread]
  void play(Frames start, Frames end, Pulse& pulse);

 private:
  void help(Pulse& pulse);
  void playTogether(Pulse& pulse);
  void work(Pulse& pulse);

  Graph& graph_;
  int rate_;
  std::vector<std::vector<std::size_t>> followers_;
  std::vector<int> feeders_;
  std::vector<std::atomic<int>> waiting_;  // For each node, the feeders that have yet to play; -1 once it is taken.
  std::atomic<int> ready_{0}, left_{0}, bell_{0};
  std::atomic<double> busy_{0};  // Seconds, of all threads.
  std::atomic<bool> isEnding_{false};
  Frames start_ = 0, end_ = 0;
  double load_ = 0;
  bool isTogether_ = false;
  std::optional<ThreadPriority> priority_;
  std::vector<std::thread> helpers_;
};

}  // namespace trimpot::live
