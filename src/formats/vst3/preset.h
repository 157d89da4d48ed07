#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/state.h"

namespace trimpot::vst3 {

/// Reads a `.vstpreset`; nothing if the bytes are something else.
std::optional<Preset> parsePreset(std::string_view bytes);

std::string encodePreset(const Preset& preset);

}  // namespace trimpot::vst3
