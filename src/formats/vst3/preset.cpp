#include "formats/vst3/preset.h"

#include <algorithm>
#include <pugixml.hpp>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "formats/preset_bytes.h"
#include "formats/vst3/juce_state.h"
#include "formats/vst3/module.h"
#include "io/input_file.h"
#include "io/markup.h"

namespace trimpot::vst3 {
namespace {

constexpr std::string_view vstMagic = "VST3";
constexpr std::size_t classIdDigits = 32, vstHeaderBytes = 48, mostChunks = 128;

bool isClassId(std::string_view id) {
  return id.size() == classIdDigits && id.find_first_not_of("0123456789ABCDEF") == std::string_view::npos;
}

// The name only serves messages, so a description that cannot be read is no reason to refuse the preset.
std::string pluginNameIn(std::string_view xml) {
  pugi::xml_document document;
  document.load_buffer(xml.data(), std::min(xml.size(), limits::megabyte));
  return printable(document.child("MetaInfo").find_child_by_attribute("id", "PlugInName").attribute("value").value());
}

Preset parseVstPreset(std::string_view bytes) {
  PresetCursor header(bytes);
  header.take(vstMagic.size() + sizeof presetVersion);  // Steinberg's own reader takes any version.
  Preset preset{.format = formatName, .pluginId = std::string(header.take(classIdDigits))};
  for (char& c : preset.pluginId) c = c >= 'a' && c <= 'f' ? static_cast<char>(c - 'a' + 'A') : c;
  if (!isClassId(preset.pluginId)) failDamaged("its class id is not 32 hex digits");

  const auto listAt = header.number<std::uint64_t>();
  PresetCursor list(bytes);
  list.take(listAt);
  if (listAt < vstHeaderBytes || list.take(4) != "List") failDamaged("its list of chunks is not where it should be");
  const auto count = list.number<std::uint32_t>();
  if (count > mostChunks) failDamaged("it lists too many chunks");
  std::vector<std::string_view> seen;
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto id = list.take(4);
    const auto at = list.number<std::uint64_t>();
    const auto size = list.number<std::uint64_t>();
    if (at > bytes.size() || size > bytes.size() - at || (at < vstHeaderBytes && size > 0)) {
      failDamaged(fmt::format("its chunk {} lies outside the file", quote(id)));
    }
    if (std::ranges::count(seen, id) > 0) continue;
    seen.push_back(id);
    const auto chunk = bytes.substr(at, size);
    if (id == "Comp") preset.state.main = chunk;
    if (id == "Cont") preset.state.controller = chunk;
    if (id == "Info") preset.pluginName = pluginNameIn(chunk);
    if (id == "TpVl") {
      PresetCursor values(chunk);
      checkPresetVersion(values.number<std::uint32_t>());
      takeValues(values, preset);
    }
  }
  if (std::ranges::count(seen, "Comp") == 0) {
    fail("this preset holds no state of the whole plugin. Load it in a DAW, and save the plugin's preset from there");
  }
  return preset;
}

}  // namespace

std::optional<Preset> parsePreset(std::string_view bytes) {
  if (bytes.starts_with(vstMagic)) return parseVstPreset(bytes);
  if (auto state = parseJuceHostState(bytes)) return Preset{.format = formatName, .state = std::move(*state)};
  return {};
}

std::string encodePreset(const Preset& preset) {
  if (!isClassId(preset.pluginId)) fail("{} is no VST3 class id, so no preset can name it", quote(preset.pluginId));
  std::string chunks, entries;
  std::uint32_t count = 0;
  const auto add = [&](std::string_view id, std::string_view chunk) {
    entries += id;
    appendLittle<std::uint64_t>(entries, vstHeaderBytes + chunks.size());
    appendLittle<std::uint64_t>(entries, chunk.size());
    chunks += chunk;
    ++count;
  };
  add("Comp", preset.state.main);
  if (!preset.state.controller.empty()) add("Cont", preset.state.controller);
  if (!preset.values.empty()) {
    std::string values;
    appendLittle<std::uint32_t>(values, presetVersion);
    appendValues(values, preset);
    add("TpVl", values);
  }
  // Last, since hosts rewrite it in place.
  add("Info", fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<MetaInfo>
  <Attribute id="MediaType" value="VstPreset" type="string" flags="writeProtected"/>
  <Attribute id="PlugInName" value="{}" type="string" flags="writeProtected"/>
</MetaInfo>
)",
                          escapeXml(preset.pluginName)));

  std::string bytes(vstMagic);
  appendLittle<std::uint32_t>(bytes, presetVersion);
  bytes += preset.pluginId;
  appendLittle<std::uint64_t>(bytes, vstHeaderBytes + chunks.size());
  bytes.append(chunks).append("List");
  appendLittle<std::uint32_t>(bytes, count);
  return bytes += entries;
}

}  // namespace trimpot::vst3
