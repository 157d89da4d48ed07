#include "formats/preset_bytes.h"

#include "base/fail.h"

namespace trimpot {

void failDamaged(std::string_view cause) {
  fail("this preset is damaged: {}. Save it again, or fetch another copy", cause);
}

void checkPresetVersion(std::uint32_t found) {
  if (found == 0) failDamaged("its version is 0");
  if (found > presetVersion)
    fail("this preset is of version {}, and this trimpot reads {}. Use a newer one", found, presetVersion);
}

void appendValues(std::string& bytes, const Preset& preset) {
  appendLittle<std::uint32_t>(bytes, preset.values.size());
  for (const auto& [id, value] : preset.values) {
    appendLittle<std::uint32_t>(bytes, raw(id));
    appendLittle<double>(bytes, value.value);
  }
}

void takeValues(PresetCursor& cursor, Preset& preset) {
  for (auto count = cursor.number<std::uint32_t>(); count > 0; --count) {
    const ParamId id{cursor.number<std::uint32_t>()};
    const auto value = cursor.number<double>();
    if (!(value >= 0 && value <= 1)) failDamaged("a value lies outside 0 to 1");
    preset.values.emplace_back(id, Normalized{value});
  }
}

}  // namespace trimpot
