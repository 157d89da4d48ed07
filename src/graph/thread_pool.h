#pragma once

#include <deque>

#include "graph/graph.h"
#include "plugin/host_context.h"

namespace trimpot {

/// The audio threads that run graphs offline. They last from one render to the next. [main]
class ThreadPool {
 public:
  explicit ThreadPool(HostContext& context) : context_(context) {}
  ~ThreadPool() { abandon(); }

  /// Has up to `most` threads run whatever nodes of the graph can run, until `pause` or `abandon`.
  void start(Graph& graph, std::size_t most);
  /// [any thread] Has them look at the nodes again.
  void wake();
  /// Throws what a thread has thrown.
  void check();
  /// Each waits for all threads to come to rest. Only `pause` serves the run loop meanwhile, and throws.
  void pause();
  void abandon();

 private:
  void work(Graph& graph, Pulse& pulse);

  HostContext& context_;
  std::atomic<bool> shouldStop_{false};
  std::atomic<int> bell_{0};
  std::deque<AudioThread> threads_;
};

}  // namespace trimpot
