#pragma once

#include "base/fail.h"
#include "trimpot/trimpot.h"

namespace trimpot {

/// Throws `InputError` unless the channels are of one length. `name` is for that message.
std::vector<const float*> checkedChannels(const Audio& audio, const char* name);

void warnOnStandardError(const Diagnostic& warning);

}  // namespace trimpot
