#pragma once

#include "formats/vst3/instance.h"

namespace trimpot::vst3 {

/// Null if the controller has no view for X11.
std::unique_ptr<Editor> createEditor(Plugin& plugin, Instance& instance);

}  // namespace trimpot::vst3
