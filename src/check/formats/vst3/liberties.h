// The parts of `FormatRules` that change what a VST3 is handed in a block.
#pragma once

#include "check/format_rules.h"

namespace trimpot::check {

bool takeVst3Liberty(Specimen& specimen, Liberty liberty);
void auditVst3(Specimen& specimen, const char*& breach);

}  // namespace trimpot::check
