#include "kit/system_timer.h"

namespace trimpot::kit {

// NOLINTNEXTLINE(performance-unnecessary-value-param): Windows keeps it.
std::shared_ptr<void> startSystemTimer(int, std::function<void()>) { return nullptr; }

}  // namespace trimpot::kit
