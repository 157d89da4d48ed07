#pragma once

#include <string_view>
#include <vector>

#include "model/ports.h"

namespace trimpot {

/// "Folder/Name", or the name alone if the folder is empty.
std::string inFolder(std::string_view folder, std::string_view name);

/// Numbers the names and the own names that repeat, so that each program can be chosen.
void numberRepeatedNames(std::vector<Program>& programs);

}  // namespace trimpot
