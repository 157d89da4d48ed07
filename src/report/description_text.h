#pragma once

#include "project/description.h"

namespace trimpot {

/// Tables for a person to read.
std::string toText(const Description& description);
/// The table of parameters alone.
std::string parametersText(const Description& description);

/// "CC 64", "pitch bend"
std::string controllerName(int number);
/// The channels, from 1, that have their bit set.
std::vector<int> midiChannelsOf(unsigned bits);

}  // namespace trimpot
