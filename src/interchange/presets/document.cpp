// Presets that are XML or JSON. Many plugins write their state to a file as it is.
#include "base/fail.h"
#include "base/text.h"
#include "formats/preset_bytes.h"
#include "interchange/presets/readers.h"
#include "io/preset/state_document.h"

namespace trimpot::presets {

std::optional<Preset> parseDocument(std::string_view text) {
  const auto patch = [&](std::string kind) {
    return Preset{.kind = std::move(kind), .sounds = {{.state = {std::string(trim(text))}}}};
  };
  if (trim(text).starts_with('{')) {
    // Vital would open a dialog.
    if (!keysOfJsonObject(text)) failDamaged("it starts as a JSON patch, but its JSON is malformed");
    return patch("a JSON patch");
  }
  if (!trim(text).starts_with('<')) return {};
  pugi::xml_document document;
  if (const auto result = parsePresetXml(document, text); !result) {
    const auto line = std::ranges::count(text.substr(0, result.offset), '\n') + 1;
    failDamaged(fmt::format("its XML is malformed on line {}", line));
  }
  const auto root = document.document_element();
  const std::string_view name = root.name();
  if (name == "plist") return readAudioUnit(root);
  if (name == "Ableton") return readAbleton(root);
  return patch(fmt::format("an XML patch (<{}>)", nameFrom(name)));
}

}  // namespace trimpot::presets
