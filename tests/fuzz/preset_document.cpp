#include "fuzz/sounds.h"

void trimpot::tryInput(std::string_view bytes) { requireSounds(presets::parseDocument(bytes)); }
