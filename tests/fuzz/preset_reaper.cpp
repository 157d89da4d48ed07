#include "fuzz/sounds.h"

void trimpot::tryInput(std::string_view bytes) { requireSounds(presets::parseReaper(bytes, "input")); }
