// Pages for a plugin that offers none.
#pragma once

#include "model/parameter.h"
#include "plugin/display.h"
#include "trimpot/page.h"

#include <span>

namespace trimpot {

/// The control that suits a parameter's flags, steps, range and name.
Layer defaultLayer(Display& display, const Parameter& parameter);

/// A page of any length for each group, with every visible parameter once. One that is alone in its group joins the
/// group above.
std::vector<Page> defaultPages(Display& display, std::span<const Parameter> parameters);

}  // namespace trimpot
