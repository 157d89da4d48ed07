#include "formats/preset_file.h"
#include "fuzz/fuzz.h"

void trimpot::tryInput(std::string_view bytes) {
  const Preset preset = parsePreset(bytes, "input");
  for (const auto& [id, value] : preset.values) require(value.value >= 0 && value.value <= 1);
  const Preset again = mustAccept([&] { return parsePreset(encodePreset(preset), "written"); });
  require(again.state == preset.state && again.pluginId == preset.pluginId && again.values == preset.values);
}
