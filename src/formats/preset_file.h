#pragma once

#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot {

/// Reads a preset of any format, which its content tells.
Preset readPreset(const std::string& path);

/// What `parsePreset` takes, from a file or a bundle.
std::string readPresetBytes(const std::string& path);

/// Reads a preset from bytes in memory; `source` names them in messages.
Preset parsePreset(std::string_view bytes, const std::string& source);

/// A `portable` file is for other hosts to read, even where it then holds less.
std::string encodePreset(const Preset& preset, bool portable = false);

/// Throws `InputError` if the path ends as the presets of another format do.
void requireOwnEnding(const std::string& path, const Preset& preset);

/// Writes that to a file; or a bundle, if the format has those and `path` is named like one.
void writePreset(const Preset& preset, const std::string& path, bool portable = false);

}  // namespace trimpot
