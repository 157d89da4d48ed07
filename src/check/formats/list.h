// Declares each format's rules, such as `vst3Rules()`. Its folder here defines them.
#pragma once

#include "formats/list.h"

namespace trimpot::check {

class FormatRules;

#define TRIMPOT_DECLARE_RULES(name) const FormatRules& name##Rules();
TRIMPOT_FORMATS(TRIMPOT_DECLARE_RULES)
#undef TRIMPOT_DECLARE_RULES

}  // namespace trimpot::check
