#include "formats/lv2/work_queue.h"

namespace trimpot::lv2 {

void WorkQueue::attach(LV2_Handle plugin, const LV2_Worker_Interface* worker) {
  plugin_ = plugin;
  worker_ = worker && worker->work ? worker : nullptr;
}

void WorkQueue::startThread() {
  if (!worker_ || thread_.joinable()) return;
  thread_ = std::jthread([this](const std::stop_token& stop) {
    for (unsigned seen = wakes_; !stop.stop_requested(); seen = wakes_) {
      if (requests_.isEmpty() && !stop.stop_requested()) wakes_.wait(seen);
      work();
    }
  });
}

void WorkQueue::stopThread() {
  if (!thread_.joinable()) return;
  thread_.request_stop();
  ++wakes_;
  wakes_.notify_one();
  thread_.join();
}

LV2_Worker_Status WorkQueue::request(std::uint32_t size, const void* bytes) {
  return requests_.push({0, size, bytes}) ? LV2_WORKER_SUCCESS : LV2_WORKER_ERR_NO_SPACE;
}

void WorkQueue::work() {
  const auto answer = [](void* self, std::uint32_t size, const void* bytes) {
    return static_cast<WorkQueue*>(self)->answers_.push({0, size, bytes}) ? LV2_WORKER_SUCCESS
                                                                          : LV2_WORKER_ERR_NO_SPACE;
  };
  const std::scoped_lock lock(working_);
  while (const auto request = requests_.pop()) worker_->work(plugin_, answer, this, request->size, request->bytes);
}

void WorkQueue::exchange(bool inStep) {
  if (!worker_) return;
  constexpr int mostRounds = 64;  // A plugin that polls answers each answer with more work.
  int rounds = 0;
  do {
    if (inStep) work();
    while (const auto answer = answers_.pop()) {
      if (worker_->work_response) worker_->work_response(plugin_, answer->size, answer->bytes);
    }
  } while (inStep && !requests_.isEmpty() && ++rounds < mostRounds);
  if (inStep || requests_.isEmpty()) return;
  ++wakes_;
  wakes_.notify_one();
}

void WorkQueue::endRun() const {
  if (worker_ && worker_->end_run) worker_->end_run(plugin_);
}

}  // namespace trimpot::lv2
