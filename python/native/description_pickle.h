// A description inside a pickle of `Parameters`. Users store those, so unlike a worker's messages its layout is fixed.
#pragma once

#include "project/description.h"

namespace trimpot::python {

/// Keeps the plugin's name and its parameters.
std::string pickled(Description description);
Description unpickled(const std::string& bytes);

}  // namespace trimpot::python
