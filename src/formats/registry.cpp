// The plugin formats. To add one, give it a folder here that defines NAME::format(), and a line in this list.
#include <array>

#include "plugin/format.h"

// clang-format off
#define TRIMPOT_FORMATS(X) \
  X(vst3)                  \
  X(clap)                  \
  X(lv2)
// clang-format on

namespace trimpot {

// NOLINTBEGIN(bugprone-macro-parentheses)
#define TRIMPOT_DECLARE_FORMAT(name) \
  namespace name {                   \
  const PluginFormat& format();      \
  }
#define TRIMPOT_LIST_FORMAT(name) &name::format(),
// NOLINTEND(bugprone-macro-parentheses)

TRIMPOT_FORMATS(TRIMPOT_DECLARE_FORMAT)

std::span<const PluginFormat* const> pluginFormats() {
  static const std::array formats{TRIMPOT_FORMATS(TRIMPOT_LIST_FORMAT)};
  return formats;
}

}  // namespace trimpot
