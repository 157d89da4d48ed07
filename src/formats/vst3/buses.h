#pragma once

#include "formats/vst3/instance.h"
#include "plugin/processor.h"

namespace trimpot::vst3 {

/// [main] The audio buses as they are now.
Buses busesOf(Instance& instance);

/// [main, inactive] Agrees on widths, and switches on the buses that are in use.
void arrangeBuses(Instance& instance, const Setup& setup);

}  // namespace trimpot::vst3
