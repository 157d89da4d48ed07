#include "base/text.h"
#include "formats/preset_file.h"
#include "fuzz/fuzz.h"

void trimpot::tryInput(std::string_view bytes) {
  const Preset preset = parsePreset(bytes, "input");
  for (const auto& [id, value] : preset.values) require(value.value >= 0 && value.value <= 1);
  if (preset.pluginId.empty()) return;  // A state from a JUCE host, which is only read.
  const Preset again = mustAccept([&] { return parsePreset(encodePreset(preset), "written"); });
  require(again.state == preset.state && again.pluginId == preset.pluginId && again.values == preset.values);
  if (!preset.values.empty() || preset.pluginId.size() > 1024 || printable(preset.pluginId) != preset.pluginId) return;
  require(mustAccept([&] { return parsePreset(encodePreset(preset, true), "portable"); }).state == preset.state);
}
