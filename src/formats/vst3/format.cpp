#include "plugin/format.h"

#include "formats/vst3/module.h"
#include "formats/vst3/preset.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"
#include "platform/system.h"

namespace trimpot::vst3 {
namespace {

std::string binaryIn(const fs::path& bundle, const fs::path& folder) {
  const auto ending = isWindows ? ".vst3" : libraryEnding();
  if (const auto named = folder / bundle.filename().replace_extension(ending); pathExists(named)) return named;
  for (const auto& entry : entriesOf(folder)) {
    if (hasEnding(entry, ending)) return entry;
  }
  return {};
}

// If there is only one for another processor, loading that says whose it is.
std::string binaryInBundle(const fs::path& bundle) {
  auto binary = binaryIn(bundle, bundle / "Contents" / architectureFolder());
  if (!binary.empty() || !isLinux) return binary;
  for (const auto& folder : entriesOf(bundle / "Contents")) {
    if (binary.empty() && folder.string().ends_with("-linux")) binary = binaryIn(bundle, folder);
  }
  return binary;
}

class Vst3Format final : public PluginFormat {
 public:
  Vst3Format()
      : PluginFormat({.name = formatName,
                      .title = "VST3",
                      .moduleEnding = ".vst3",
                      .presetEnding = ".vstpreset",
                      .pathVariable = "VST3_PATH",
                      .capabilities = {.ramps = true, .separateController = true}}) {}

  std::optional<ModulePath> moduleAt(const std::string& path) const override {
    const auto bundle = bundleAround(path, traits.moduleEnding);
    // On Windows, the binary in a bundle ends as the bundle does.
    const bool isBundled =
        !bundle.empty() && fs::path(path).parent_path() == bundle / "Contents" / architectureFolder();
    if (hasEnding(path, traits.moduleEnding) && !isBundled)
      return ModulePath{this, path, isFolder(path) ? binaryInBundle(path) : path};
    return bundle.empty() ? std::nullopt : std::optional(ModulePath{this, bundle, path});
  }
  std::unique_ptr<Module> open(const ModulePath& module, HostContext& context) const override {
    return openModule(module, context);
  }
  std::optional<Preset> parsePreset(std::string_view bytes) const override { return vst3::parsePreset(bytes); }
  std::string encodePreset(const Preset& preset, bool) const override { return vst3::encodePreset(preset); }
};

}  // namespace

const PluginFormat& format() {
  static const Vst3Format instance;
  return instance;
}

}  // namespace trimpot::vst3
