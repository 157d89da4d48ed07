#include "formats/preset_file.h"

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "plugin/format.h"

namespace trimpot {
namespace {

Preset parseAnyPreset(std::string_view bytes) {
  for (const PluginFormat* format : pluginFormats()) {
    if (auto preset = format->parsePreset(bytes)) return std::move(*preset);
  }
  fail("{}. Give a {}",
       bytes.empty()               ? "the file is empty"
       : bytes.starts_with("CcnK") ? "this is a VST2 preset"
                                   : "this is not a preset that trimpot can read",
       everyFormat(&PluginFormat::Traits::presetEnding));
}

}  // namespace

std::string readPresetBytes(const std::string& given) {
  std::string path = given;
  for (const PluginFormat* format : pluginFormats()) {
    if (auto inside = isFolder(path) ? format->presetInBundle(path) : ""; !inside.empty()) path = std::move(inside);
  }
  auto bytes = readWholeFile(path, limits::presetBytes, "a preset");
  for (const PluginFormat* format : pluginFormats()) format->anchorPreset(bytes, path);
  return bytes;
}

Preset readPreset(const std::string& path) { return parsePreset(readPresetBytes(path), path); }

void writePreset(const Preset& preset, const std::string& path, bool portable) {
  if (formatNamed(preset.format).writePresetBundle(preset, path)) return;
  OutputFile file(path);
  file.write(encodePreset(preset, portable));
  file.commit();
}

Preset parsePreset(std::string_view bytes, const std::string& source) {
  return withPlace([&] { return source; }, [&] { return parseAnyPreset(bytes); });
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
