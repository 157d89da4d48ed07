#pragma once

#include "model/parameter.h"
#include "plugin/display.h"
#include "trimpot/page.h"

namespace trimpot::surface {

/// For a gain that runs evenly over factors, so that its default lies in the first sliver of its range: a curve that
/// puts the default past the middle. For any other parameter, none.
LayerCurve gainTravel(Display& display, const Parameter& parameter);

}  // namespace trimpot::surface
