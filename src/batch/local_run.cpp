#include "batch/local_run.h"

#include "batch/job_runner.h"
#include "client/crew.h"

namespace trimpot {

void runLocally(Batch& batch, Engine& engine, int workers, int recycleAfter,
                const std::function<void(std::span<const Verdict>)>& watch) {
  std::atomic<std::size_t> next{0};
  std::mutex mutex;
  std::vector<Verdict> verdicts;
  const auto work = [&](Client& client) {
    for (std::size_t turn = 0; (turn = next++) < batch.pending().size();) {
      const std::size_t job = batch.pending()[turn];
      const auto outcome =
          runJob(client, [&] { return batch.projectAt(batch.jobs()[job]); }, batch.frontEnd(), recycleAfter);
      const std::scoped_lock lock(mutex);
      verdicts.push_back(batch.record(job, outcome));
    }
    client.close();
  };

  Crew crew(engine, workers);
  std::vector<std::future<void>> working;
  while (working.size() < std::min<std::size_t>(workers, batch.pending().size())) working.push_back(crew.submit(work));
  do {
    if (!working.empty()) working.front().wait_for(std::chrono::milliseconds(50));
    for (auto& each : working) {
      if (each.wait_for(std::chrono::seconds(0)) == std::future_status::ready) each.get();
    }
    std::erase_if(working, [](const auto& each) { return !each.valid(); });
    std::unique_lock lock(mutex);
    const auto ended = std::exchange(verdicts, {});
    lock.unlock();
    watch(ended);
  } while (!working.empty());
}

}  // namespace trimpot
