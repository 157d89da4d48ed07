// Native Instruments' .nksf: a RIFF file whose chunks each start with a version.
#include <nlohmann/json.hpp>

#include "base/fail.h"
#include "base/input_limits.h"
#include "formats/preset_bytes.h"
#include "formats/preset_file.h"
#include "interchange/presets/readers.h"
#include "io/audio/fields.h"

namespace trimpot::presets {
namespace {

// The plugin's identity is MessagePack, whose parser recurses, so its size is limited.
void readNksOwner(std::string_view packed, ForeignSound& sound) {
  const auto owner =
      packed.size() > limits::textBytes ? nlohmann::json() : nlohmann::json::from_msgpack(packed, false, false);
  if (!owner.is_object()) failDamaged("this NKS preset does not say which plugin it is for");
  const auto wordOf = [](const nlohmann::json& number) {
    return number.is_number_integer() ? static_cast<std::uint32_t>(number.get<std::int64_t>()) : 0;
  };
  if (const auto code = owner.find("VST.magic"); code != owner.end()) sound.code = wordOf(*code);
  if (const auto name = owner.find("pluginName"); name != owner.end() && name->is_string())
    sound.pluginName = nameFrom(name->get<std::string>());
  if (const auto id = owner.find("VST3.uid"); id != owner.end() && id->is_array() && id->size() == 4) {
    sound.format = "vst3";
    for (const auto& word : *id) sound.pluginId += fmt::format("{:08X}", wordOf(word));
  }
}

}  // namespace

std::optional<Preset> parseNks(std::string_view bytes) {
  if (!bytes.starts_with("RIFF") || !hasAt(bytes, 8, "NIKS")) return {};
  ForeignSound found;
  std::optional<std::string_view> chunk;
  for (PresetCursor cursor(bytes.substr(12)); cursor.rest().size() >= 8;) {
    const auto id = cursor.take(4);
    const auto content = cursor.take(cursor.number<std::uint32_t>());
    if (content.size() % 2 != 0 && cursor.rest().starts_with('\0')) cursor.take(1);
    if (id == "PLID") readNksOwner(slice(content, 4), found = {});
    if (id == "PCHK") chunk = slice(content, 4);
  }
  if (!chunk) failDamaged("this NKS preset has no state of its plugin");
  Preset preset{.kind = "an NKS preset"};
  addSound(preset, found, [&](ForeignSound& sound) {
    // That of a VST3 may be a whole .vstpreset.
    if (!chunk->starts_with("VST3")) return void(sound.state.main = *chunk);
    Preset inner = *parseIfPreset(*chunk);
    sound.form = ForeignSound::Form::state;
    sound.state = std::move(inner.state);
    sound.format = inner.format;
    sound.pluginId = inner.pluginId;
  });
  return preset;
}

}  // namespace trimpot::presets
