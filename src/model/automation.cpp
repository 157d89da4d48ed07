#include "model/automation.h"

#include <fmt/core.h>

#include "base/quantity.h"

namespace trimpot {

std::string timeText(Time time) {
  using enum Time::Unit;
  if (time.unit == bars)
    return fmt::format("bar {:.0f}", time.amount + 1) + (time.beat > 0 ? fmt::format(".{}", time.beat + 1) : "");
  return formatNumber(time.amount) + (time.unit == beats ? " beats" : time.unit == samples ? " smp" : "s");
}

}  // namespace trimpot
