#pragma once

#include <array>
#include <string>

#include "base/phrase.h"
#include "platform/vitals.h"

namespace trimpot {

/// Reads a worker's vitals for a thread that is stuck in a plugin.
class Watchdog {
 public:
  Watchdog(const Vitals& vitals, double timeout) : vitals_(vitals), timeout_(timeout) {}

  /// The pulse that has stood still for longer than the timeout, if any. Call it often.
  const Pulse* findStuck();
  /// Once the process has stopped: who hung, doing what and when.
  Phrase describeHang(const Pulse& pulse, bool isRender) const;

 private:
  struct Seen {
    std::uint32_t beats = 0;
    double since = 0;
  };
  const Vitals& vitals_;
  double timeout_;
  std::array<Seen, Vitals::mostThreads + 2> seen_{};
};

/// How a process with this wait status or exit code ended: "crashed (Segmentation fault)".
std::string describeEnd(int status);
/// Who ended the process with this wait status, doing what and when.
std::string describeDeath(const Vitals& vitals, int status, bool isRender);

}  // namespace trimpot
