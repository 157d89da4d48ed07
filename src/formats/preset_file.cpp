#include "formats/preset_file.h"

#include <algorithm>
#include <pugixml.hpp>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/bytes.h"
#include "io/input_file.h"
#include "io/markup.h"

namespace trimpot {
namespace {

using std::uint32_t, std::uint64_t;

constexpr std::string_view vstMagic = "VST3", clapMagic = "\x89trimpot-clap\r\n\x1a";
constexpr uint32_t version = 1;
constexpr std::size_t classIdDigits = 32, vstHeaderBytes = 48, mostChunks = 128;

[[noreturn]] void failDamaged(std::string_view cause) {
  fail("this preset is damaged: {}. Save it again, or fetch another copy", cause);
}

class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(uint64_t count) {
    if (count > rest_.size()) failDamaged("it is cut short");
    const auto bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }
  template <class Number>
  Number number() {
    return littleAt<Number>(take(sizeof(Number)), 0);
  }
  std::string_view sized() { return take(number<uint64_t>()); }

 private:
  std::string_view rest_;
};

void appendSized(std::string& bytes, std::string_view part) {
  appendLittle<uint64_t>(bytes, part.size());
  bytes += part;
}

void checkVersion(uint32_t found) {
  if (found == 0) failDamaged("its version is 0");
  if (found > version) fail("this preset is of version {}, and this trimpot reads {}. Use a newer one", found, version);
}

void appendValues(std::string& bytes, const Preset& preset) {
  appendLittle<uint32_t>(bytes, preset.values.size());
  for (const auto& [id, value] : preset.values) {
    appendLittle<uint32_t>(bytes, raw(id));
    appendLittle<double>(bytes, value.value);
  }
}

void takeValues(Cursor& cursor, Preset& preset) {
  for (auto count = cursor.number<uint32_t>(); count > 0; --count) {
    const ParamId id{cursor.number<uint32_t>()};
    const auto value = cursor.number<double>();
    if (!(value >= 0 && value <= 1)) failDamaged("a value lies outside 0 to 1");
    preset.values.emplace_back(id, Normalized{value});
  }
}

// FNV-1a, which notices any one changed byte.
uint64_t checksumOf(std::string_view bytes) {
  uint64_t sum = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) sum = (sum ^ byte) * 0x100000001b3;
  return sum;
}

std::string encodeClap(const Preset& preset) {
  std::string bytes(clapMagic);
  appendLittle<uint32_t>(bytes, version);
  appendSized(bytes, preset.pluginId);
  appendSized(bytes, preset.pluginName);
  appendSized(bytes, preset.state.main);
  appendValues(bytes, preset);
  appendLittle<uint64_t>(bytes, checksumOf(bytes));
  return bytes;
}

Preset parseClap(std::string_view bytes) {
  Cursor cursor(bytes);
  if (cursor.take(clapMagic.size()) != clapMagic) failDamaged("it was copied as text");
  checkVersion(cursor.number<uint32_t>());
  const auto summed = bytes.size() - sizeof(uint64_t);
  if (littleAt<uint64_t>(bytes, summed) != checksumOf(bytes.substr(0, summed))) {
    failDamaged("it is cut short or changed, as its checksum shows");
  }
  Preset preset{.format = Format::clap};
  preset.pluginId = cursor.sized();
  preset.pluginName = printable(cursor.sized());
  preset.state.main = cursor.sized();
  takeValues(cursor, preset);
  return preset;
}

bool isClassId(std::string_view id) {
  return id.size() == classIdDigits && id.find_first_not_of("0123456789ABCDEF") == std::string_view::npos;
}

std::string encodeVst(const Preset& preset) {
  if (!isClassId(preset.pluginId)) fail("{} is no VST3 class id, so no preset can name it", quote(preset.pluginId));
  std::string chunks, entries;
  uint32_t count = 0;
  const auto add = [&](std::string_view id, std::string_view chunk) {
    entries += id;
    appendLittle<uint64_t>(entries, vstHeaderBytes + chunks.size());
    appendLittle<uint64_t>(entries, chunk.size());
    chunks += chunk;
    ++count;
  };
  add("Comp", preset.state.main);
  if (!preset.state.controller.empty()) add("Cont", preset.state.controller);
  if (!preset.values.empty()) {
    std::string values;
    appendLittle<uint32_t>(values, version);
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
  appendLittle<uint32_t>(bytes, version);
  bytes += preset.pluginId;
  appendLittle<uint64_t>(bytes, vstHeaderBytes + chunks.size());
  bytes.append(chunks).append("List");
  appendLittle<uint32_t>(bytes, count);
  return bytes += entries;
}

// The name only serves messages, so a description that cannot be read is no reason to refuse the preset.
std::string pluginNameIn(std::string_view xml) {
  pugi::xml_document document;
  document.load_buffer(xml.data(), std::min(xml.size(), limits::megabyte));
  return printable(document.child("MetaInfo").find_child_by_attribute("id", "PlugInName").attribute("value").value());
}

Preset parseVst(std::string_view bytes) {
  Cursor header(bytes);
  header.take(vstMagic.size() + sizeof version);  // Steinberg's own reader takes any version.
  Preset preset{.format = Format::vst3, .pluginId = std::string(header.take(classIdDigits))};
  for (char& c : preset.pluginId) c = c >= 'a' && c <= 'f' ? static_cast<char>(c - 'a' + 'A') : c;
  if (!isClassId(preset.pluginId)) failDamaged("its class id is not 32 hex digits");

  const auto listAt = header.number<uint64_t>();
  Cursor list(bytes);
  list.take(listAt);
  if (listAt < vstHeaderBytes || list.take(4) != "List") failDamaged("its list of chunks is not where it should be");
  const auto count = list.number<uint32_t>();
  if (count > mostChunks) failDamaged("it lists too many chunks");
  std::vector<std::string_view> seen;
  for (uint32_t i = 0; i < count; ++i) {
    const auto id = list.take(4);
    const auto at = list.number<uint64_t>();
    const auto size = list.number<uint64_t>();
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
      Cursor values(chunk);
      checkVersion(values.number<uint32_t>());
      takeValues(values, preset);
    }
  }
  if (std::ranges::count(seen, "Comp") == 0) {
    fail("this preset holds no state of the whole plugin. Load it in a DAW, and save the plugin's preset from there");
  }
  return preset;
}

}  // namespace

Preset readPreset(const std::string& path) {
  return parsePreset(readWholeFile(path, limits::presetBytes, "a preset"), path);
}

Preset parsePreset(std::string_view bytes, const std::string& source) {
  return withPlace([&] { return source; },
                   [&]() -> Preset {
                     if (bytes.starts_with(vstMagic)) return parseVst(bytes);
                     if (bytes.starts_with(clapMagic.substr(0, 13))) return parseClap(bytes);
                     fail("{}. Give a .vstpreset, or a .clap-preset from \"trimpot preset save\"",
                          bytes.empty()               ? "the file is empty"
                          : bytes.starts_with("CcnK") ? "this is a VST2 preset"
                                                      : "this is not a preset that trimpot can read");
                   });
}

std::string encodePreset(const Preset& preset) {
  return preset.format == Format::vst3 ? encodeVst(preset) : encodeClap(preset);
}

}  // namespace trimpot
