// An .aupreset is a property list, as XML or binary. Only the entries of its outermost dictionary matter.
#include <map>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "formats/preset_bytes.h"
#include "interchange/presets/readers.h"
#include "io/audio/fields.h"
#include "io/base64.h"

namespace trimpot::presets {
namespace {

/// Data and strings as their bytes; an integer as big-endian bytes.
using Properties = std::map<std::string_view, std::string>;

constexpr std::array<std::string_view, 3> stateKeys{"jucePluginState", "vstdata", "AM_STATE"};

bool isWantedProperty(std::string_view key) {
  return key == "name" || key == "subtype" || std::ranges::count(stateKeys, key) > 0;
}

Preset audioUnitOf(Properties properties) {
  const auto key = std::ranges::find_if(stateKeys, [&](std::string_view name) { return !properties[name].empty(); });
  if (key == stateKeys.end()) {
    fail(
        "this is an Audio Unit preset whose state only the Audio Unit reads: it has no jucePluginState, vstdata or "
        "AM_STATE. Load it on a Mac, and save it from the plugin's own window");
  }
  const std::string_view subtype = properties["subtype"];
  const auto lowBytes = subtype.substr(subtype.size() - std::min<std::size_t>(subtype.size(), 4));
  Preset preset{.kind = "an Audio Unit preset"};
  const ForeignSound found{.name = nameFrom(properties["name"]),
                           .code = static_cast<std::uint32_t>(bigField(lowBytes, 0, lowBytes.size()))};
  addSound(preset, found, [&](ForeignSound& sound) {
    if (auto inner = parseVst2(properties[*key])) return adoptContents(sound, std::move(*inner));
    sound.state.main = std::move(properties[*key]);
  });
  return preset;
}

/// The objects of a binary property list, which its last 32 bytes lead to.
class BinaryPropertyList {
 public:
  enum Type { integer = 1, data = 4, ascii = 5, dictionary = 13 };
  struct Object {
    unsigned type = 0;
    std::string_view bytes;  ///< Empty for the types that are not listed above.
  };

  explicit BinaryPropertyList(std::string_view bytes) : bytes_(bytes) {
    constexpr std::size_t trailerBytes = 32;
    const auto trailer = bytes.substr(bytes.size() - std::min(bytes.size(), trailerBytes));
    offsetSize_ = byteField(trailer, 6);
    referenceSize = byteField(trailer, 7);
    count_ = bigField(trailer, 8, 8);
    top = bigField(trailer, 16, 8);
    offsets_ = slice(bytes, bigField(trailer, 24, 8));
    if (offsetSize_ == 0 || offsetSize_ > 8 || referenceSize == 0 || referenceSize > 8 ||
        count_ > offsets_.size() / offsetSize_)
      failDamaged("its property list is cut short");
  }

  Object object(std::uint64_t index) const {
    if (index >= count_) failDamaged("its property list refers to something that it does not have");
    PresetCursor cursor(slice(bytes_, bigField(offsets_, index * offsetSize_, offsetSize_)));
    const unsigned marker = cursor.number<std::uint8_t>(), type = marker >> 4;
    std::uint64_t size = marker & 15;
    if (type == integer) return {type, cursor.take(std::uint64_t{1} << size)};
    if (type != data && type != ascii && type != dictionary) return {type};
    if (size == 15) {
      const auto field = cursor.take(std::uint64_t{1} << (cursor.number<std::uint8_t>() & 3));
      size = std::min<std::uint64_t>(bigField(field, 0, field.size()), bytes_.size());
    }
    return {type, cursor.take(type == dictionary ? 2 * size * referenceSize : size)};
  }

  std::size_t referenceSize = 0;
  std::uint64_t top = 0;

 private:
  std::string_view bytes_, offsets_;
  std::size_t offsetSize_ = 0;
  std::uint64_t count_ = 0;
};

std::string propertyIn(pugi::xml_node value) {
  const std::string_view type = value.name(), text = value.child_value();
  if (type == "integer") {
    const double number = parseNumber(trim(text.substr(0, limits::textBytes))).value_or(0);
    return std::abs(number) <= UINT32_MAX ? bigBytes(static_cast<std::int64_t>(number)) : "";
  }
  if (type != "data") return std::string(text);
  if (text.find_first_not_of(std::string(base64Digits) + "= \t\r\n") != std::string_view::npos)
    failDamaged("the data of this Audio Unit preset is not base64");
  return fromBase64(text);
}

}  // namespace

Preset readAudioUnit(pugi::xml_node propertyList) {
  Properties properties;
  for (const auto key : propertyList.child("dict").children("key")) {
    if (isWantedProperty(key.child_value())) properties[key.child_value()] = propertyIn(key.next_sibling());
  }
  return audioUnitOf(std::move(properties));
}

std::optional<Preset> parseBinaryAudioUnit(std::string_view bytes) {
  if (!bytes.starts_with("bplist00")) return {};
  const BinaryPropertyList list(bytes);
  const auto [type, references] = list.object(list.top);
  if (type != BinaryPropertyList::dictionary) failDamaged("its property list is no dictionary");
  const auto objectAt = [&, &references = references](std::size_t at) {
    return list.object(bigField(references, at, list.referenceSize)).bytes;
  };
  Properties properties;
  const std::size_t half = references.size() / 2;  // The keys come first, and then their values.
  for (std::size_t at = 0; at < half; at += list.referenceSize) {
    if (const auto key = objectAt(at); isWantedProperty(key)) properties.try_emplace(key, objectAt(half + at));
  }
  return audioUnitOf(std::move(properties));
}

}  // namespace trimpot::presets
