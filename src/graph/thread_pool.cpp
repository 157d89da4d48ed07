#include "graph/thread_pool.h"

#include "platform/process.h"
#include "platform/threads.h"

namespace trimpot {

void ThreadPool::start(Graph& graph, std::size_t most) {
  shouldStop_ = false;
  if (std::exchange(context_.needsNewThreads, false)) threads_.clear();
  const std::size_t count = std::clamp<std::size_t>(std::min<std::size_t>(most, usableCores()), 1, Vitals::mostThreads);
  while (threads_.size() < count) threads_.emplace_back(context_.loop, context_.vitals.audio(threads_.size() + 1));
  for (std::size_t i = 0; i < count; ++i)
    threads_[i].start([this, &graph, &pulse = threads_[i].pulse()] { work(graph, pulse); });
}

void ThreadPool::work(Graph& graph, Pulse& pulse) {
  const std::function<bool()> moved = [this] {
    wake();
    return !shouldStop_;
  };
  for (int rung = bell_; !shouldStop_; rung = bell_) {
    if (graph.runOnce(pulse, moved)) {
      context_.loop.wake();
    } else {
      waitWhile(bell_, rung);
    }
  }
}

void ThreadPool::wake() {
  ++bell_;
  wakeWaiters(bell_);
}

void ThreadPool::check() {
  for (AudioThread& thread : threads_) thread.finished();
}

void ThreadPool::pause() {
  shouldStop_ = true;
  wake();
  for (AudioThread& thread : threads_) {
    while (!thread.finished()) context_.loop.runOnce(100);
  }
}

void ThreadPool::abandon() {
  shouldStop_ = true;
  wake();
  for (AudioThread& thread : threads_) thread.abandon();
}

}  // namespace trimpot
