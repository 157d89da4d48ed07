#pragma once

#include <sys/eventfd.h>
#include <unistd.h>

#include "probes/common/probe.h"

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
      if (probe.transport.playing && probe.now() == 0) eventfd_write(signal, 1);
      if (probe.transport.playing && probe.offset == 0 && waiting) usleep(20000);
    };
  }
  Deferred(const Deferred&) = delete;
  ~Deferred() { close(signal); }

  void finish(Job job) {
    eventfd_t count = 0;
    if (job != descriptor || eventfd_read(signal, &count) == 0) done_[job] = true;
  }

  const int signal = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);  ///< Becomes readable at time 0.

 private:
  std::vector<std::atomic<bool>> done_;
};

}  // namespace trimpot::probes
