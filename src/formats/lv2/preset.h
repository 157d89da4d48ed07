// LV2 presets: a Turtle file, which hosts look for in a bundle.
#pragma once

#include <optional>
#include <string_view>

#include "model/state.h"

namespace trimpot::lv2 {

/// The state is the whole text.
std::optional<Preset> parsePreset(std::string_view bytes);

/// The file of the one preset that the bundle's manifest lists. Throws `InputError` if it lists none, or several.
std::string presetFileIn(const std::string& bundle);
/// Names the preset after the bundle. Throws `InputError` if the folder holds something else.
void writeBundle(const Preset& preset, const std::string& bundle);

}  // namespace trimpot::lv2
