// Plugins post their callbacks to a window of the main thread, whose queue no other thread can look into.
#include "platform/callback_queues.h"

#include "platform/threads.h"
#include "platform/windows/messages.h"

namespace trimpot {

struct CallbackQueues::Inside {
  RunLoop& loop;
  int mainThread = threadNumber();
  bool hasMessageQueue = win32::ownsWindows();
  std::atomic<bool> mayHoldCallbacks{false};
};

CallbackQueues::CallbackQueues(RunLoop& loop, bool /*looksForMessageQueue*/)
    : inside_(std::make_unique<Inside>(loop)) {}

CallbackQueues::~CallbackQueues() = default;

bool CallbackQueues::hasMessageQueue() const { return inside_->hasMessageQueue; }

void CallbackQueues::noteEvents() { inside_->mayHoldCallbacks = inside_->hasMessageQueue; }

bool CallbackQueues::isBusy() {
  if (!inside_->hasMessageQueue) return false;
  return inside_->mayHoldCallbacks || (threadNumber() == inside_->mainThread && win32::hasPostedMessage());
}

bool CallbackQueues::finish(double seconds) {
  inside_->mayHoldCallbacks = false;
  for (const double end = secondsNow() + seconds; isBusy(); inside_->loop.runOnce(0)) {
    if (secondsNow() > end) return false;
  }
  return true;
}

}  // namespace trimpot
