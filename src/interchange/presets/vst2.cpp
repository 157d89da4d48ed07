// A VST2 preset or bank holds the plugin's own chunk, or a value for each of its parameters.
#include "formats/preset_bytes.h"
#include "interchange/presets/readers.h"
#include "io/preset/vst2_layout.h"

namespace trimpot::presets {
namespace {

ForeignSound soundInHeader(std::string_view header, bool isBank) {
  return {.name = isBank ? "" : nameFrom(slice(header, vst2::nameAt, vst2::nameBytes)),
          .code = static_cast<std::uint32_t>(bigField(header, vst2::codeAt))};
}

void takeProgram(PresetCursor& cursor, Preset& preset) {
  const auto header = cursor.take(vst2::programHeaderBytes);
  if (!header.starts_with(vst2::magic) || !hasAt(header, vst2::typeAt, "FxCk"))
    failDamaged("a program of this VST2 bank is not where it should be");
  const auto floats = cursor.take(4 * bigField(header, vst2::countAt));
  addSound(preset, soundInHeader(header, false), [&](ForeignSound& sound) {
    sound.form = ForeignSound::Form::values;
    sound.values = valuesFrom(floats, true);
  });
}

}  // namespace

// The length in a header is not read: Surge and OB-Xf leave it at 0.
std::optional<Preset> parseVst2(std::string_view bytes) {
  if (!bytes.starts_with(vst2::magic)) return {};
  const auto type = slice(bytes, vst2::typeAt, 4);
  const bool isBank = type == "FBCh" || type == "FxBk";
  Preset preset{.kind = isBank ? "a VST2 bank" : "a VST2 preset"};
  PresetCursor cursor(bytes);
  if (const auto at = vst2::chunkOffset(bytes); at > 0) {
    const auto header = cursor.take(at);
    const auto chunk = cursor.take(bigField(header, at - 4));
    addSound(preset, soundInHeader(header, isBank), [&](ForeignSound& sound) { sound.state.main = chunk; });
  } else if (type == "FxCk") {
    takeProgram(cursor, preset);
  } else if (isBank) {
    const auto header = cursor.take(vst2::bankHeaderBytes);
    for (auto count = bigField(header, vst2::countAt); count > 0; --count) takeProgram(cursor, preset);
    if (preset.sounds.empty()) failDamaged("this VST2 bank has no programs");
    const auto current = bigField(header, vst2::currentProgramAt);
    if (bigField(header, vst2::versionAt) >= 2 && current < preset.sounds.size())
      preset.sounds[current].isCurrent = true;
  } else {
    failDamaged("it starts as a VST2 preset, but is neither a program nor a bank");
  }
  return preset;
}

}  // namespace trimpot::presets
