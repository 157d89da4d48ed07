#include "plugin/format.h"

#include "base/input_limits.h"
#include "formats/lv2/module.h"
#include "formats/lv2/preset.h"
#include "formats/lv2/turtle.h"
#include "io/input_file.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot::lv2 {
namespace {

class Lv2Format final : public PluginFormat {
 public:
  Lv2Format()
      : PluginFormat({.name = formatName,
                      .title = "LV2",
                      .moduleEnding = ".lv2",
                      .presetEnding = ".lv2",
                      .pathVariable = "LV2_PATH",
                      .capabilities = {.hostHoldsValues = true},
                      .isSearchedLast = true,
                      .prefersNewest = true}) {}

  // The manifest stands for the binary, of which a bundle may have many.
  std::optional<ModulePath> moduleAt(const std::string& path) const override {
    const std::string bundle =
        hasEnding(path, traits.moduleEnding) ? path : bundleAround(path, traits.moduleEnding).string();
    if (bundle.empty()) return {};
    const auto manifest = bundle + "/manifest.ttl";
    return ModulePath{this, bundle, pathExists(manifest) ? manifest : ""};
  }

  // The bundles of presets and of the specification are passed over in this way too.
  bool holdsModules(const ModulePath& module) const override {
    if (module.binary.empty()) return true;
    try {
      const auto manifest = readWholeFile(module.binary, 64 * limits::megabyte, "a manifest");
      return manifest.find("Plugin") == std::string::npos && manifest.find("binary") == std::string::npos;
    } catch (const InputError&) {
      return false;  // Opening it says why.
    }
  }

  std::string identityOf(const ModulePath& module) const override {
    std::string all;
    for (const auto& entry : entriesOf(module.path)) {
      if (entry.extension() == ".ttl") all += fileIdentity(entry);
    }
    return std::to_string(std::hash<std::string>{}(all));
  }

  bool isPartOfBuild(const std::string& file, const ModulePath&) const override {
    return file.ends_with(".so") || file.ends_with(".ttl");
  }

  std::unique_ptr<Module> open(const ModulePath& module, HostContext& context) const override {
    return openModule(module, context);
  }

  std::optional<Preset> parsePreset(std::string_view bytes) const override { return lv2::parsePreset(bytes); }
  std::string encodePreset(const Preset& preset, bool) const override { return preset.state.main; }
  std::string presetInBundle(const std::string& folder) const override {
    return pathExists(folder + "/manifest.ttl") ? presetFileIn(folder) : "";
  }
  bool writePresetBundle(const Preset& preset, const std::string& path) const override {
    const auto bundle = path.substr(0, path.find_last_not_of('/') + 1);
    if (hasEnding(bundle, traits.presetEnding)) writeBundle(preset, bundle);
    return hasEnding(bundle, traits.presetEnding);
  }
  void anchorPreset(std::string& bytes, const std::string& path) const override {
    if (startsLikeTurtle(bytes) || (path.ends_with(".ttl") && !bytes.empty())) bytes.insert(0, baseLineFor(path));
  }
};

}  // namespace

const PluginFormat& format() {
  static const Lv2Format instance;
  return instance;
}

}  // namespace trimpot::lv2
