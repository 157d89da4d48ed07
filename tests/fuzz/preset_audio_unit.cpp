#include "fuzz/sounds.h"

void trimpot::tryInput(std::string_view bytes) {
  requireSounds(bytes.starts_with('<') ? presets::parseDocument(bytes) : presets::parseBinaryAudioUnit(bytes));
}
