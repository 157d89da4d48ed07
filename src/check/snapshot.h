#pragma once

#include "project/description.h"

namespace trimpot::check {

/// Reads what `trimpot info --json` printed, now or in an earlier version. What it does not hold stays empty, or NaN.
/// Throws `InputError`, naming the place.
Description readSnapshot(const std::string& path);

}  // namespace trimpot::check
