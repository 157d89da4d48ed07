#pragma once

#include "interchange/import.h"

namespace trimpot::reaper {

/// From the bytes of an `.rpp`. Media is looked for beside `file`. Throws `InputError` with the line.
Import parseProject(std::string_view bytes, const std::string& file);
/// The same for an `.RfxChain`, which becomes a plain chain.
Import parseChain(std::string_view bytes, const std::string& file);

}  // namespace trimpot::reaper
