#pragma once

#include "project/report.h"

namespace trimpot {

/// A project's tracks and paths, as tables for a person to read.
std::string routingText(const Report& report);

}  // namespace trimpot
