#pragma once

#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot {

/// Reads a `.vstpreset` or a `.clap-preset`, whichever the content is.
Preset readPreset(const std::string& path);

/// The same for bytes in memory; `source` names them in messages.
Preset parsePreset(std::string_view bytes, const std::string& source);

std::string encodePreset(const Preset& preset);

}  // namespace trimpot
