#include "formats/vst3/juce_state.h"

#include <charconv>
#include <pugixml.hpp>

#include "base/fail.h"
#include "base/text.h"
#include "formats/preset_bytes.h"

namespace trimpot::vst3 {
namespace {

// Not the usual Base64: the count of bytes and a dot come first, and the low bits of a byte before its high ones.
std::string decodeJuceBase64(std::string_view text) {
  constexpr std::string_view digits = ".ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+";
  std::size_t size = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), size);
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  if (fault != std::errc() || !text.starts_with('.')) failDamaged("a state in it does not start with its length");
  std::string bytes;
  unsigned bits = 0, count = 0;
  for (const char digit : text.substr(1)) {
    const auto value = digits.find(digit);
    if (value == std::string_view::npos) failDamaged("a state in it has a character that does not belong there");
    bits |= static_cast<unsigned>(value) << count;
    for (count += 6; count >= 8; count -= 8, bits >>= 8) bytes += static_cast<char>(bits & 0xff);
  }
  if (bytes.size() != size) failDamaged("a state in it is not as long as it says");
  return bytes;
}

}  // namespace

std::optional<State> parseJuceHostState(std::string_view bytes) {
  constexpr std::string_view magic = "VC2!";
  if (!bytes.starts_with(magic)) return {};
  PresetCursor cursor(bytes.substr(magic.size()));
  const auto xml = cursor.take(cursor.number<std::uint32_t>());
  pugi::xml_document document;
  if (!document.load_buffer(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8)) {
    failDamaged("its XML is malformed");
  }
  const auto component = document.child("VST3PluginState").child("IComponent");
  if (!component) {
    fail("this was saved by JUCE, but holds no state of a VST3 plugin. Save it again with the plugin loaded as VST3");
  }
  State state{decodeJuceBase64(trim(component.child_value()))};
  if (const auto controller = component.parent().child("IEditController")) {
    state.controller = decodeJuceBase64(trim(controller.child_value()));
  }
  return state;
}

}  // namespace trimpot::vst3
