#include "formats/clap/preset.h"

#include <algorithm>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "formats/clap/module.h"
#include "formats/preset_bytes.h"

namespace trimpot::clap {
namespace {

constexpr std::string_view ownMagic = "\x89trimpot-clap\r\n\x1a", dawMagic = "clap";

void appendSized(std::string& bytes, std::string_view part) {
  appendLittle<std::uint64_t>(bytes, part.size());
  bytes += part;
}

// FNV-1a, which notices any one changed byte.
std::uint64_t checksumOf(std::string_view bytes) {
  std::uint64_t sum = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) sum = (sum ^ byte) * 0x100000001b3;
  return sum;
}

Preset parseOwnPreset(std::string_view bytes) {
  PresetCursor cursor(bytes);
  if (cursor.take(ownMagic.size()) != ownMagic) failDamaged("it was copied as text");
  checkPresetVersion(cursor.number<std::uint32_t>());
  const auto summed = bytes.size() - sizeof(std::uint64_t);
  if (littleAt<std::uint64_t>(bytes, summed) != checksumOf(bytes.substr(0, summed))) {
    failDamaged("it is cut short or changed, as its checksum shows");
  }
  Preset preset{.format = formatName};
  preset.pluginId = cursor.sized();
  preset.pluginName = printable(cursor.sized());
  preset.state.main = cursor.sized();
  takeValues(cursor, preset);
  return preset;
}

Preset parseDawPreset(std::string_view bytes) {
  PresetCursor cursor(bytes.substr(dawMagic.size()));
  std::size_t size = 0;
  for (const unsigned char byte : cursor.take(4)) size = size << 8 | byte;  // Big-endian, unlike all else here.
  if (size == 0 || size > limits::textBytes) failDamaged(fmt::format("it gives its plugin's id {} bytes", size));
  Preset preset{.format = formatName, .pluginId = std::string(cursor.take(size))};
  if (printable(preset.pluginId) != preset.pluginId) failDamaged("its plugin's id is not text");
  preset.state.main = cursor.rest();
  return preset;
}

}  // namespace

std::optional<Preset> parsePreset(std::string_view bytes) {
  // Up to the line ends, which are there to show that a file was copied as text.
  if (bytes.starts_with(ownMagic.substr(0, ownMagic.find('\r')))) return parseOwnPreset(bytes);
  // A length follows, and not the rest of a word.
  if (bytes.starts_with(dawMagic) && bytes.substr(dawMagic.size()).starts_with('\0')) return parseDawPreset(bytes);
  return {};
}

std::string encodeOwnPreset(const Preset& preset) {
  std::string bytes(ownMagic);
  appendLittle<std::uint32_t>(bytes, presetVersion);
  appendSized(bytes, preset.pluginId);
  appendSized(bytes, preset.pluginName);
  appendSized(bytes, preset.state.main);
  appendValues(bytes, preset);
  appendLittle<std::uint64_t>(bytes, checksumOf(bytes));
  return bytes;
}

std::string encodeDawPreset(const Preset& preset) {
  if (!preset.values.empty()) {
    fail("{} saves no state, and the preset of a DAW cannot hold values instead. Leave out {}", preset.pluginName,
         option("portable"));
  }
  std::string bytes(dawMagic);
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(preset.pluginId.size() >> shift);
  return bytes + preset.pluginId + preset.state.main;
}

}  // namespace trimpot::clap
