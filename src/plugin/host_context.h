#pragma once

#include "model/fail.h"
#include "platform/run_loop.h"
#include "platform/vitals.h"

namespace trimpot {

/// What every module and plugin of a process shares. It outlives them all.
struct HostContext {
  Vitals& vitals;
  Warn warn;
  /// [any thread] Shows a plugin's own long task; a fraction of 1 ends it.
  std::function<void(const std::string& name, double fraction)> showTask = [](const std::string&, double) {};
  RunLoop loop;
};

}  // namespace trimpot
