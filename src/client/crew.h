#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <thread>

#include "client/client.h"

namespace trimpot {

/// Up to `width` threads, each of which is a client of the engine for one task after another.
class Crew {
 public:
  /// The engine must outlive it.
  Crew(Engine& engine, int width) : engine_(engine), width_(width) {}
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  /// Stops the tasks that are running, and drops those that wait.
  ~Crew();

  /// Tasks start in order. `work` is given a `Client&`.
  template <class Work>
  auto submit(Work work) {
    std::packaged_task task([this, work = std::move(work)]() mutable {
      Client client(engine_, {.tick = [this](const Vitals&) {
                      if (shared_->isStopped) throw Stopped();
                    }});
      return work(client);
    });
    auto result = task.get_future();
    add(std::packaged_task<void()>(std::move(task)));
    return result;
  }

  /// Waits until a task has ended. `tick` is called many times a second, and may throw.
  template <class Result>
  void await(const std::future<Result>& result, const std::function<void()>& tick) const {
    requireOwnProcess();
    while (result.wait_for(std::chrono::milliseconds(40)) != std::future_status::ready) tick();
  }

 private:
  // The threads share it, so a forked child, which lacks them, never destroys it.
  struct Shared {
    std::mutex mutex;
    std::condition_variable changed;
    std::deque<std::packaged_task<void()>> tasks;
    std::vector<std::thread> threads;
    std::atomic<bool> isStopped{false};
  };
  void add(std::packaged_task<void()> task);
  void requireOwnProcess() const;
  static void serve(const std::shared_ptr<Shared>& shared);

  Engine& engine_;
  int width_;
  int process_ = processNumber();
  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

}  // namespace trimpot
