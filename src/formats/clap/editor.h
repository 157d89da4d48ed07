#pragma once

#include "formats/clap/callbacks.h"

namespace trimpot::clap {

/// Null if the plugin has no window for X11.
std::unique_ptr<Editor> createEditor(Callbacks& callbacks);

}  // namespace trimpot::clap
