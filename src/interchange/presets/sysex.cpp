// A .syx file is system exclusive messages, one after another.
#include "base/fail.h"
#include "base/input_limits.h"
#include "formats/preset_bytes.h"
#include "interchange/presets/readers.h"

namespace trimpot::presets {

std::optional<Preset> parseSysex(std::string_view bytes) {
  if (!bytes.starts_with('\xf0')) return {};
  if (bytes.size() > limits::sysexFileBytes) {
    fail("a file of system exclusive messages may be up to {} MB. Split it", limits::sysexFileBytes / limits::megabyte);
  }
  // Librarians and old disks pad a file, or end it as they end text.
  bytes = bytes.substr(0, bytes.find_last_not_of(std::string_view("\0\r\n \x1a", 5)) + 1);
  bool isInside = false;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    if (isInside && byte < 0x80) continue;
    if (byte != (isInside ? 0xf7 : 0xf0))
      failDamaged(fmt::format("byte {} ({:02X}) has no place in a system exclusive message", at, byte));
    isInside = !isInside;
  }
  if (isInside) failDamaged("its last system exclusive message is cut short");
  return Preset{.kind = "a file of system exclusive messages",
                .sounds = {{ForeignSound::Form::sysex, {std::string(bytes)}}}};
}

}  // namespace trimpot::presets
