// Pages for a plugin that offers none.
#pragma once

#include "model/parameter.h"
#include "plugin/display.h"
#include "trimpot/page.h"

#include <span>

namespace trimpot {

/// The control that suits a parameter's flags, steps, range and name.
Layer defaultLayer(Display& display, const Parameter& parameter);

/// One page for each group, however long. A parameter that is alone in its group joins the parent group, and hidden
/// ones are left out.
std::vector<Page> defaultPages(Display& display, std::span<const Parameter> parameters);

}  // namespace trimpot
