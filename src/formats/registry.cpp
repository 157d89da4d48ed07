#include <array>

#include "base/fail.h"
#include "base/text.h"
#include "formats/list.h"
#include "platform/system.h"
#include "plugin/format.h"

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

void refuseFormatLeftOut(const std::string& plugin) {
  const auto name = fold(plugin), bundle = name.substr(0, name.find('#'));
  if (!findFormat("lv2") && (name.starts_with("lv2:") || bundle.ends_with(".lv2") || bundle.ends_with(".lv2/"))) {
    fail<Code::unsupported>(
        "{}: this build of trimpot for {} has no LV2. Use the plugin's VST3 or CLAP, or a build with LV2 on Linux",
        plugin, systemName);
  }
}

}  // namespace trimpot
