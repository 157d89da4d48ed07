#pragma once

#include <span>
#include <vector>

#include "model/parameter.h"
#include "model/ports.h"

namespace trimpot {

/// The parameters to offer to a person: all but the hidden ones and the stand-ins for MIDI controllers. JUCE declares
/// 2,080 of those and does not hide them, so only the MIDI mappings tell them from real parameters.
std::vector<Parameter> visibleParameters(std::span<const Parameter> parameters, const NoteInput& input);

}  // namespace trimpot
