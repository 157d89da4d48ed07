#include "interchange/reaper/plugin_chunk.h"

#include <algorithm>
#include <cctype>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "formats/preset_bytes.h"

namespace trimpot::reaper {
namespace {

std::vector<std::uint64_t> takePins(PresetCursor& cursor) {
  PresetCursor bytes(cursor.take(sizeof(std::uint64_t) * cursor.number<std::uint32_t>()));
  std::vector<std::uint64_t> pins;
  while (!bytes.rest().empty()) pins.push_back(bytes.number<std::uint64_t>());
  return pins;
}

}  // namespace

bool isDevice(const Line& line) {
  return line.isChunk && line.key != "PARMENV" && line.key != "PROGRAMENV" && line.key != "COMMENT" &&
         !line.key.starts_with("JS_") && !line.key.ends_with("_PINS");
}

PluginTitle titleOf(const Line& plugin) {
  const std::string title = printable(validUtf8(plugin.text(0).substr(0, limits::textBytes)));
  const auto colon = title.find(": ");
  if (colon == std::string::npos || colon == 0) return {title, "", title};
  return {title, title.substr(0, colon), title.substr(colon + 2)};
}

std::string classIdOf(const Line& plugin) {
  constexpr std::size_t classIdDigits = 32;
  const auto number = plugin.text(4);
  const auto brace = number.find('{');
  if (plugin.key != "VST" || brace == std::string_view::npos) return {};
  std::string id(number.substr(brace + 1, classIdDigits));
  std::ranges::transform(id, id.begin(), [](unsigned char c) { return std::toupper(c); });
  if (id.size() != classIdDigits || id.find_first_not_of("0123456789ABCDEF") != std::string::npos)
    failDamaged("its class id is not 32 hex digits");
  return id;
}

VstBlock parseVstBlock(std::string_view bytes) {
  PresetCursor cursor(bytes);
  VstBlock block{cursor.number<std::uint32_t>()};
  if ((cursor.number<std::uint32_t>() | 1) != 0xfeed5eef) failDamaged("its header is unknown");
  block.inputs = takePins(cursor);
  block.outputs = takePins(cursor);
  const auto size = cursor.number<std::uint32_t>();
  cursor.take(8);
  block.payload = cursor.take(size);
  return block;
}

State vst3StateIn(std::string_view payload) {
  PresetCursor cursor(payload);
  State state;
  for (std::string* part : {&state.main, &state.controller}) {
    if (cursor.rest().empty()) break;
    const auto size = cursor.number<std::uint32_t>();
    cursor.take(4);
    *part = cursor.take(size);
  }
  return state;
}

}  // namespace trimpot::reaper
