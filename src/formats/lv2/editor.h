#pragma once

#include "formats/lv2/lv2_plugin.h"

namespace trimpot::lv2 {

/// Null if the plugin has no UI that is an X11 window, or that can show itself.
std::unique_ptr<Editor> createEditor(Lv2Plugin& plugin);

}  // namespace trimpot::lv2
