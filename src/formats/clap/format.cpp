#include "plugin/format.h"

#include <algorithm>

#include "formats/clap/module.h"
#include "formats/clap/preset.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot::clap {
namespace {

constexpr std::string_view clapEnding = ".clap";

// A .clap may be a folder with the binary inside.
std::string binaryInFolder(const fs::path& folder, int depth = 0) {
  const auto entries = entriesOf(folder);
  for (const auto ending : {clapEnding, libraryEnding()}) {
    for (const auto& entry : entries) {
      if (hasEnding(entry, ending) && !isFolder(entry)) return entry;
    }
  }
  for (const auto& entry : entries) {
    if (depth == 2 || !isFolder(entry)) continue;
    if (auto binary = binaryInFolder(entry, depth + 1); !binary.empty()) return binary;
  }
  return {};
}

class ClapFormat final : public PluginFormat {
 public:
  ClapFormat()
      : PluginFormat({.name = formatName,
                      .title = "CLAP",
                      .moduleEnding = std::string(clapEnding),
                      .presetEnding = ".clap-preset",
                      .pathVariable = "CLAP_PATH",
                      .capabilities = {.modulation = true}}) {}

  std::optional<ModulePath> moduleAt(const std::string& path) const override {
    if (hasEnding(path, clapEnding)) return ModulePath{this, path, isFolder(path) ? binaryInFolder(path) : path};
    return bundleAround(path, clapEnding).empty() ? std::nullopt : std::optional(ModulePath{this, path, path});
  }
  bool holdsModules(const ModulePath& module) const override {
    const auto isModule = [](const fs::path& entry) { return hasEnding(entry, clapEnding); };
    return isModule(module.binary) && std::ranges::count_if(entriesOf(module.path), isModule) > 1;
  }
  std::unique_ptr<Module> open(const ModulePath& module, HostContext& context) const override {
    return openModule(module, context);
  }
  std::optional<Preset> parsePreset(std::string_view bytes) const override { return clap::parsePreset(bytes); }
  std::string encodePreset(const Preset& preset, bool portable) const override {
    return portable ? encodeDawPreset(preset) : encodeOwnPreset(preset);
  }
};

}  // namespace

const PluginFormat& format() {
  static const ClapFormat instance;
  return instance;
}

}  // namespace trimpot::clap
