// What `trimpot info` says of a DAW's project.
#pragma once

#include "interchange/import.h"

namespace trimpot {

std::string summaryText(const Import& imported);
std::string summaryJson(const Import& imported);

}  // namespace trimpot
