#pragma once

#include <thread>

#include "probes/common/probe.h"
#include "probes/system/system.h"

namespace trimpot::probes {

/// Work that a probe leaves to the host's main thread. Channel n goes to 1 once job n is done; until all are, blocks
/// are slow, so that the render outlasts the wait.
class Deferred {
 public:
  enum Job { timer, descriptor, callback };

  Deferred(Probe& probe, int jobs) : done_(jobs) {
    probe.outputs[0].channels = jobs;
    probe.render = [this, &probe] {
      bool waiting = false;
      for (std::size_t job = 0; job < done_.size(); ++job) waiting |= (probe.out(job) = done_[job]) == 0;
      if (probe.transport.playing && probe.now() == 0) signal.raise();
      if (probe.transport.playing && probe.offset == 0 && waiting)
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    };
  }

  void finish(Job job) {
    if (job != descriptor || signal.take()) done_[job] = true;
  }

  const Signal signal;  ///< Raised at time 0.

 private:
  std::vector<std::atomic<bool>> done_;
};

}  // namespace trimpot::probes
