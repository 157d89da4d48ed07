// The ways in which a plugin takes its process with it.
#pragma once

#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>

namespace trimpot::probes {

/// A segmentation fault that leaves no core file.
inline void crash() {
  prctl(PR_SET_DUMPABLE, 0);
  std::raise(SIGSEGV);
}

/// Never returns, and does not listen to a polite request to end.
inline void hang() {
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_IGN);
  for (;;) pause();
}

}  // namespace trimpot::probes
