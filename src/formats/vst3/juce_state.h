// The state of a VST3 plugin as hosts built on JUCE store it: pedalboard's `raw_state`, DawDreamer's `save_state`.
#pragma once

#include <optional>
#include <string_view>

#include "model/state.h"

namespace trimpot::vst3 {

/// Nothing if the bytes are something else. Throws `InputError` if they are a damaged one. They name no plugin.
std::optional<State> parseJuceHostState(std::string_view bytes);

}  // namespace trimpot::vst3
