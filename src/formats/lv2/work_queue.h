#pragma once

#include <lv2/worker/worker.h>

#include <mutex>
#include <thread>

#include "formats/lv2/message_ring.h"

namespace trimpot::lv2 {

/// LV2's worker: the slow work that a plugin hands to its host, such as reading a file. In a render it is done between
/// two blocks, so that renders repeat. Live, a thread does it.
class WorkQueue {
 public:
  WorkQueue() = default;
  WorkQueue(const WorkQueue&) = delete;
  WorkQueue& operator=(const WorkQueue&) = delete;
  ~WorkQueue() { stopThread(); }

  /// [main] `worker` is null if the plugin has none.
  void attach(LV2_Handle plugin, const LV2_Worker_Interface* worker);
  /// [main, with the audio paused]
  void startThread();
  void stopThread();

  /// [audio] Hands the plugin the answers that are ready. `inStep`, all work is done first, and any that follows from
  /// it.
  void exchange(bool inStep);
  /// [audio] After each block.
  void endRun() const;

  LV2_Worker_Schedule schedule{this, [](void* self, std::uint32_t size, const void* bytes) {
                                 return static_cast<WorkQueue*>(self)->request(size, bytes);
                               }};

 private:
  static constexpr std::size_t capacity = 1 << 20;

  LV2_Worker_Status request(std::uint32_t size, const void* bytes);
  void work();

  LV2_Handle plugin_ = nullptr;
  const LV2_Worker_Interface* worker_ = nullptr;
  MessageRing requests_{capacity}, answers_{capacity};
  std::mutex working_;
  std::atomic<unsigned> wakes_{0};
  std::jthread thread_;
};

}  // namespace trimpot::lv2
