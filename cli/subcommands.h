#pragma once

#include "command.h"

namespace trimpot::cli {

void addScan(Command& root);
void addInfo(Command& root);
void addRender(Command& root);
void addPreset(Command& root);

}  // namespace trimpot::cli
