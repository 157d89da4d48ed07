#pragma once

#include "plugin/format.h"

namespace trimpot::check {

const FormatRules& lv2Rules();

}  // namespace trimpot::check
