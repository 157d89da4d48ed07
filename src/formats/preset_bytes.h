// What the readers and writers of preset files share.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/bytes.h"
#include "model/state.h"

namespace trimpot {

/// Of the parts of a preset that are trimpot's own.
constexpr std::uint32_t presetVersion = 1;

[[noreturn]] void failDamaged(std::string_view cause);

/// Takes bytes and little-endian numbers from the front of a preset, which is damaged if they run out.
class PresetCursor {
 public:
  explicit PresetCursor(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) failDamaged("it is cut short");
    const auto bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }
  template <class Number>
  Number number() {
    return littleAt<Number>(take(sizeof(Number)), 0);
  }
  std::string_view sized() { return take(number<std::uint64_t>()); }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

void checkPresetVersion(std::uint32_t found);

/// `Preset::values`: their count, then an id and a double each.
void appendValues(std::string& bytes, const Preset& preset);
void takeValues(PresetCursor& cursor, Preset& preset);

}  // namespace trimpot
