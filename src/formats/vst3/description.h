// What a VST3 plugin says of itself, as the model's values. [main]
#pragma once

#include "formats/vst3/instance.h"
#include "model/parameter.h"
#include "model/ports.h"

namespace trimpot::vst3 {

std::vector<Parameter> parametersOf(Instance& instance);
NoteInput noteInputOf(Instance& instance);
std::vector<Program> programsOf(Instance& instance, Plugin& plugin);

}  // namespace trimpot::vst3
