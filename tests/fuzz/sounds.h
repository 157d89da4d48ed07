#pragma once

#include "fuzz/fuzz.h"
#include "interchange/presets/readers.h"

namespace trimpot {

/// What the host relies on in a preset of another program's.
inline void requireSounds(const std::optional<Preset>& preset) {
  if (!preset) return;
  require(!preset->kind.empty() && !preset->sounds.empty());
  for (const ForeignSound& sound : preset->sounds) {
    require(!sound.fault.empty() || sound.state != State{} || !sound.values.empty());
    for (const Normalized value : sound.values) require(value.value >= 0 && value.value <= 1);
    if (sound.form == ForeignSound::Form::sysex) require(sound.state.main.ends_with('\xf7'));
  }
}

}  // namespace trimpot
