#pragma once

#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot {

/// Reads a preset of any format, which its content tells.
Preset readPreset(const std::string& path);

/// The same for bytes in memory; `source` names them in messages.
Preset parsePreset(std::string_view bytes, const std::string& source);

/// A `portable` file is for other hosts to read, even where it then holds less.
std::string encodePreset(const Preset& preset, bool portable = false);

}  // namespace trimpot
