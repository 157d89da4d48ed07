#pragma once

#include "kit/editor/pointer.h"

namespace trimpot::kit {

/// Draws the whole editor.
void paint(Canvas& canvas, const Instance& instance, const Panel& panel, const Pointer& hand);

}  // namespace trimpot::kit
