#include "interchange/presets/readers.h"

#include <bit>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "formats/preset_bytes.h"
#include "io/audio/fields.h"

namespace trimpot::presets {

std::string nameFrom(std::string_view bytes) {
  return std::string(trim(printable(validUtf8(untilZero(bytes.substr(0, limits::textBytes))))));
}

std::vector<Normalized> valuesFrom(std::string_view floats, bool isBigEndian) {
  if (floats.size() / 4 > limits::presetValues)
    fail("a preset may hold {} values. Check that it is the right file", limits::presetValues);
  constexpr float rounding = 1e-4F;
  std::vector<Normalized> values;
  for (std::size_t at = 0; at + 4 <= floats.size(); at += 4) {
    const auto bits = static_cast<std::uint32_t>(isBigEndian ? bigField(floats, at) : littleField(floats, at));
    const auto value = std::bit_cast<float>(bits);
    if (!(value >= -rounding && value <= 1 + rounding)) failDamaged("a value lies outside 0 to 1");
    values.push_back({std::clamp(value, 0.0F, 1.0F)});
  }
  return values;
}

void addSound(Preset& preset, ForeignSound sound, const std::function<void(ForeignSound&)>& read) {
  if (preset.sounds.size() >= limits::presetSounds)
    fail("{} may hold {} sounds. Save the one that you need alone", preset.kind, limits::presetSounds);
  try {
    read(sound);
    if (sound.state == State{} && sound.values.empty()) fail("it is empty. Save it again with the plugin loaded");
  } catch (const InputError& error) {
    sound.fault = error.what();
  }
  preset.sounds.push_back(std::move(sound));
}

void adoptContents(ForeignSound& sound, Preset inner) {
  const auto current = std::ranges::find(inner.sounds, true, &ForeignSound::isCurrent);
  ForeignSound& chosen = current == inner.sounds.end() ? inner.sounds.front() : *current;
  if (!chosen.fault.empty()) fail("{}", chosen.fault);
  sound.form = chosen.form;
  sound.state = std::move(chosen.state);
  sound.values = std::move(chosen.values);
  if (sound.code == 0) sound.code = chosen.code;
}

}  // namespace trimpot::presets
