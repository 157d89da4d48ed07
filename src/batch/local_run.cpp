#include "batch/local_run.h"

#include <condition_variable>
#include <thread>

#include "batch/job_runner.h"

namespace trimpot {
namespace {

struct Stopped {};

class Crew {
 public:
  Crew(Batch& batch, const Launcher& launcher, int recycleAfter)
      : batch_(batch), launcher_(launcher), recycleAfter_(recycleAfter) {}

  void run(int workers, const std::function<void(std::span<const Verdict>)>& watch) {
    working_ = std::min<std::size_t>(workers, batch_.pending().size());
    std::vector<std::jthread> threads;
    for (auto count = working_; count > 0; --count)
      threads.emplace_back([this](const std::stop_token& stop) { work(stop); });
    for (bool isOver = false; !isOver;) {
      std::unique_lock lock(mutex_);
      isOver = ended_.wait_for(lock, std::chrono::milliseconds(50), [&] { return working_ == 0; });
      if (thrown_) std::rethrow_exception(thrown_);
      const auto verdicts = std::exchange(verdicts_, {});
      lock.unlock();
      watch(verdicts);
    }
  }

 private:
  void work(const std::stop_token& stop) {
    try {
      Client client(launcher_, {.tick = [&](const Vitals&) {
                      if (stop.stop_requested()) throw Stopped{};
                    }});
      JobRunner runner(client);
      for (std::size_t turn = 0; (turn = next_++) < batch_.pending().size();) {
        const std::size_t job = batch_.pending()[turn];
        const auto outcome =
            runner.run([&] { return batch_.projectAt(batch_.jobs()[job]); }, batch_.frontEnd(), recycleAfter_);
        const std::scoped_lock lock(mutex_);
        verdicts_.push_back(batch_.record(job, outcome));
      }
      client.close();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!thrown_) thrown_ = std::current_exception();
    }
    const std::scoped_lock lock(mutex_);
    --working_;
    ended_.notify_one();
  }

  Batch& batch_;
  const Launcher& launcher_;
  int recycleAfter_;
  std::atomic<std::size_t> next_{0};
  std::mutex mutex_;
  std::condition_variable ended_;
  std::size_t working_ = 0;
  std::vector<Verdict> verdicts_;
  std::exception_ptr thrown_;
};

}  // namespace

void runLocally(Batch& batch, const Launcher& launcher, int workers, int recycleAfter,
                const std::function<void(std::span<const Verdict>)>& watch) {
  Crew(batch, launcher, recycleAfter).run(workers, watch);
}

}  // namespace trimpot
