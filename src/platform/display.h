#pragma once

#include <string_view>

namespace trimpot {

/// What a worker sets DISPLAY to where it is unset, since JUCE would then connect to ":0" and die with that server.
/// Having no colon, it names no server.
constexpr std::string_view noDisplay = "no display";

}  // namespace trimpot
