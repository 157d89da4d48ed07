#pragma once

#include <functional>
#include <memory>

namespace trimpot::kit {

/// [main] Calls `tick` on this thread while the result lasts, which may end inside `tick`. Null on a system where only
/// the host can give a timer.
std::shared_ptr<void> startSystemTimer(int milliseconds, std::function<void()> tick);

}  // namespace trimpot::kit
