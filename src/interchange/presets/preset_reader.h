// Presets of every kind: the plugin formats' own, and those of plugins, DAWs and hardware. Content tells them apart.
#pragma once

#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot {

/// From a file, a bundle, or `raw:FILE`.
Preset readPreset(const std::string& path);

/// The same as bytes for `parseAnyPreset`, which mean the same in any folder.
std::string readPresetBytes(const std::string& path);

/// Throws `InputError` if saving a preset to `output` would replace `input`, and that is of a kind that is only read.
void refuseSavingOver(const std::string& input, const std::string& output);

/// `source` names the bytes in messages.
Preset parseAnyPreset(std::string_view bytes, const std::string& source);

}  // namespace trimpot
