#pragma once

#include "kit/editor/canvas.h"
#include "kit/editor/hand.h"

namespace trimpot::kit {

/// Draws the whole editor.
void paint(Canvas& canvas, const Instance& instance, const Panel& panel, const Hand& hand);

}  // namespace trimpot::kit
