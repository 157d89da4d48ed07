// CLAP defines no preset file. Two layouts share the ending .clap-preset, and docs/files.md gives both.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot::clap {

/// Reads either layout; nothing if the bytes are something else.
std::optional<Preset> parsePreset(std::string_view bytes);

/// With the plugin's name, stored values and a checksum.
std::string encodeOwnPreset(const Preset& preset);
/// As Bitwig Studio and DAWproject files have it: the plugin's id and its state alone.
std::string encodeDawPreset(const Preset& preset);

}  // namespace trimpot::clap
