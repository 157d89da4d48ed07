#pragma once

#include "batch/json_line.h"
#include "project/job.h"

namespace trimpot {

/// Both throw `InputError`, with no place.
Json parseJobLine(std::string_view text);
/// Relative paths start at `folder`.
Job jobOf(const Json& written, const std::string& folder);

}  // namespace trimpot
