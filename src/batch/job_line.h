// One line of a batch. Both throw `InputError`, with no place.
#pragma once

#include "interchange/project_json.h"

namespace trimpot {

Json parseJobLine(std::string_view text);
/// Relative paths start at `folder`.
Project jobOf(const Json& written, const std::string& folder);

}  // namespace trimpot
