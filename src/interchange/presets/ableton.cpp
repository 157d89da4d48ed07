// Ableton Live's devices, racks and sets: gzipped XML, with each plugin's state in hex.
#include <zlib.h>

#include <array>
#include <charconv>
#include <memory>

#include "base/fail.h"
#include "base/input_limits.h"
#include "formats/preset_bytes.h"
#include "interchange/presets/readers.h"
#include "io/audio/fields.h"
#include "io/preset/state_document.h"
#include "io/preset/vst2_layout.h"

namespace trimpot::presets {
namespace {

using Element = pugi::xml_node;

std::string gunzipped(std::string_view packed) {
  constexpr int gzipOnly = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + gzipOnly) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::array<char, 1 << 16> piece;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) failDamaged("it is gzipped as Ableton's are, but cannot be unpacked");
    const std::size_t count = piece.size() - stream.avail_out;
    if (bytes.size() + count > limits::presetTextBytes) {
      fail("a gzipped preset may unpack to {} MB. Save the device alone", limits::presetTextBytes / limits::megabyte);
    }
    bytes.append(piece.data(), count);
  }
  return bytes;
}

std::string bytesInHex(Element element) {
  std::string digits = element.child_value();
  std::erase_if(digits, [](unsigned char c) { return c <= ' '; });
  std::string bytes;
  for (const char* at = digits.c_str(); *at != 0; at += 2) {
    unsigned char byte = 0;
    if (std::from_chars(at, at + 2, byte, 16).ptr != at + 2) failDamaged("its state is not hex");
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

pugi::xml_attribute settingOf(Element element, const char* name) { return element.child(name).attribute("Value"); }

std::uint32_t wordIn(Element element, const char* name) {
  return static_cast<std::uint32_t>(settingOf(element, name).as_llong());
}

void readLiveVst3(Element preset, ForeignSound& sound) {
  sound.form = ForeignSound::Form::state;
  sound.format = "vst3";
  for (const char* field : {"Fields.0", "Fields.1", "Fields.2", "Fields.3"})
    sound.pluginId += fmt::format("{:08X}", wordIn(preset.child("Uid"), field));
  sound.state = {bytesInHex(preset.child("ProcessorState")), bytesInHex(preset.child("ControllerState"))};
}

void readLiveVst2(Element preset, ForeignSound& sound) {
  sound.code = wordIn(preset, "UniqueId");
  auto buffer = bytesInHex(preset.child("Buffer"));
  if (bigBytes(wordIn(preset, "Type")) != "FxBk") return void(sound.state.main = std::move(buffer));
  // Each program is a name and its values.
  const std::uint64_t size = vst2::nameBytes + std::uint64_t{4} * wordIn(preset, "ParameterCount");
  const std::uint64_t current = wordIn(preset, "ProgramNumber");
  if (buffer.size() % size != 0 || current >= buffer.size() / size) failDamaged("its programs are cut short");
  sound.form = ForeignSound::Form::values;
  sound.values = valuesFrom(slice(buffer, current * size, size).substr(vst2::nameBytes), false);
}

void readLiveAudioUnit(Element preset, ForeignSound& sound) {
  const auto buffer = bytesInHex(preset.child("Buffer"));
  auto inner = parseBinaryAudioUnit(buffer);
  if (pugi::xml_document list; !inner && parsePresetXml(list, buffer)) inner = readAudioUnit(list.child("plist"));
  if (inner) adoptContents(sound, std::move(*inner));
}

/// What the elements around a device say of it.
struct Surroundings {
  std::string name;        ///< Of its track, or of its chain in a rack.
  std::string pluginName;  ///< A set has it, and a rack does not.
  bool hasNeighbours = false;
  int depth = 0;
};

void findDevices(Element element, Surroundings around, Preset& preset) {
  if (++around.depth > limits::presetDepth)
    fail("the elements of {} may lie {} deep. Save the device alone", preset.kind, limits::presetDepth);
  const std::string_view tag = element.name();
  if (tag == "Vst3Preset" || tag == "VstPreset" || tag == "AuPreset") {
    ForeignSound sound{.name = around.name, .pluginName = around.pluginName};
    if (around.hasNeighbours) sound.leftOut.emplace_back("the other devices of its track or rack");
    if (!settingOf(element, "IsOn").as_bool(true)) sound.leftOut.emplace_back("that it is switched off");
    const auto read = tag == "Vst3Preset" ? readLiveVst3 : tag == "VstPreset" ? readLiveVst2 : readLiveAudioUnit;
    return addSound(preset, std::move(sound), [&](ForeignSound& added) { read(element, added); });
  }
  if (tag.ends_with("Track")) around.name = nameFrom(settingOf(element.child("Name"), "EffectiveName").value());
  if (tag.ends_with("BranchPreset") && around.name.empty()) around.name = nameFrom(settingOf(element, "Name").value());
  if (tag.ends_with("PluginInfo"))
    around.pluginName = nameFrom(settingOf(element, tag == "VstPluginInfo" ? "PlugName" : "Name").value());
  if (tag == "Devices" || tag == "DevicePresets" || tag == "Branches" || tag == "BranchPresets")
    around.hasNeighbours = around.hasNeighbours || element.first_child() != element.last_child();
  for (const Element child : element.children()) {
    if (child.first_child()) findDevices(child, around, preset);
  }
}

}  // namespace

Preset readAbleton(pugi::xml_node root) {
  Preset preset{.kind = root.child("LiveSet")             ? "an Ableton Live set"
                        : root.child("GroupDevicePreset") ? "an Ableton Live rack"
                                                          : "an Ableton Live preset"};
  findDevices(root, {}, preset);
  if (preset.sounds.empty())
    fail("this is {} that holds no plugin, only Live's own devices. Give one that was saved with the plugin",
         preset.kind);
  return preset;
}

std::optional<Preset> parsePackedAbleton(std::string_view bytes) {
  if (!bytes.starts_with("\x1f\x8b")) return {};
  return parseDocument(gunzipped(bytes));
}

}  // namespace trimpot::presets
