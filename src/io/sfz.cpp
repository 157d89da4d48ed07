#include "io/sfz.h"

#include <fmt/core.h>

#include <algorithm>

namespace trimpot {

std::string safeInSfz(std::string text) {
  std::ranges::replace_if(
      text,
      [](unsigned char c) {
        return c <= ' ' || std::string_view("=<>$#*\"\\").find(static_cast<char>(c)) != std::string_view::npos;
      },
      '_');
  return text;
}

std::string toSfz(std::span<const SampleRegion> regions) {
  std::string text = "// Each sample has the level of its velocity already.\n<group> amp_veltrack=0\n";
  for (const SampleRegion& each : regions) {
    text +=
        fmt::format("<region> pitch_keycenter={} lokey={} hikey={} lovel={} hivel={} ampeg_release={:.3f} sample={}\n",
                    each.key, each.lowKey, each.highKey, each.lowVelocity, each.highVelocity, each.release, each.file);
  }
  return text;
}

}  // namespace trimpot
