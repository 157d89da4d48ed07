// The plugin formats' own presets. interchange/presets reads these and all other kinds.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot {

/// Nothing if the bytes are no plugin format's preset. Throws `InputError` if they are a damaged one.
std::optional<Preset> parseIfPreset(std::string_view bytes);

/// The same where they must be one; `source` names them in messages.
Preset parsePreset(std::string_view bytes, const std::string& source);

/// A `portable` file is for other hosts to read, even where it then holds less.
std::string encodePreset(const Preset& preset, bool portable = false);

/// Throws `InputError` if the path ends as the presets of another format do.
void requireOwnEnding(const std::string& path, const Preset& preset);

/// Writes that to a file; or a bundle, if the format has those and `path` is named like one.
void writePreset(const Preset& preset, const std::string& path, bool portable = false);

}  // namespace trimpot
