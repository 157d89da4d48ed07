#include "formats/preset_file.h"

#include "base/fail.h"
#include "base/text.h"
#include "platform/output_file.h"
#include "plugin/format.h"

namespace trimpot {

void writePreset(const Preset& preset, const std::string& path, bool portable) {
  if (formatNamed(preset.format).writePresetBundle(preset, path)) return;
  OutputFile file(path);
  file.write(encodePreset(preset, portable));
  file.commit();
}

std::optional<Preset> parseIfPreset(std::string_view bytes) {
  for (const PluginFormat* format : pluginFormats()) {
    if (auto preset = format->parsePreset(bytes)) return preset;
  }
  return {};
}

Preset parsePreset(std::string_view bytes, const std::string& source) {
  const auto parse = [&] {
    if (auto preset = parseIfPreset(bytes)) return std::move(*preset);
    fail("{}. Give a {}",
         bytes.empty()               ? "the file is empty"
         : bytes.starts_with("CcnK") ? "this is a VST2 preset"
                                     : "this is not a preset that trimpot can read",
         everyFormat(&PluginFormat::Traits::presetEnding));
  };
  return withPlace([&] { return source; }, parse);
}

std::string encodePreset(const Preset& preset, bool portable) {
  return formatNamed(preset.format).encodePreset(preset, portable);
}

void requireOwnEnding(const std::string& path, const Preset& preset) {
  for (const PluginFormat* other : pluginFormats()) {
    if (other->traits.name == preset.format || !fold(path).ends_with(other->traits.presetEnding)) continue;
    fail(
        "{}: {} was loaded as a {} plugin, whose presets end in {}. Rename the file, or put {}: before the plugin's "
        "name",
        path, preset.pluginName, preset.format, formatNamed(preset.format).traits.presetEnding, other->traits.name);
  }
}

}  // namespace trimpot
