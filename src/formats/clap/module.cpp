#include "formats/clap/module.h"

#include "base/text.h"
#include "formats/clap/clap_plugin.h"
#include "formats/clap/preset_discovery.h"
#include "platform/shared_object.h"

namespace trimpot::clap {
namespace {

std::string text(const char* optional) { return optional ? validUtf8(optional) : std::string(); }

class ClapModule final : public Module {
 public:
  ClapModule(const ModulePath& path, HostContext& context) : path_(path), context_(context) {
    const auto guard = busy("loading");
    entry_ = SharedObject(path.binary).find<const clap_plugin_entry_t*>("clap_entry");
    if (!entry_) fail("{}: is a library but not a CLAP plugin: it has no clap_entry", path.path);
    if (!clap_version_is_compatible(entry_->clap_version)) {
      fail("{}: was built for a draft of CLAP. Get a build for CLAP 1", path.path);
    }
    if (!entry_->init(path.binary.c_str())) fail<Code::refused>("{} refused to start, while loading", path.fileName());
    factory_ = static_cast<const clap_plugin_factory_t*>(entry_->get_factory(CLAP_PLUGIN_FACTORY_ID));
  }

  ~ClapModule() override {
    const auto guard = busy("unloading");
    entry_->deinit();
  }

  std::vector<PluginInfo> plugins() override {
    const auto guard = busy("listing its plugins");
    std::vector<PluginInfo> found;
    for (std::uint32_t i = 0, count = factory_ ? factory_->get_plugin_count(factory_) : 0; i < count; ++i) {
      const auto* plugin = factory_->get_plugin_descriptor(factory_, i);
      if (!plugin || !plugin->id) continue;
      auto& info = found.emplace_back(PluginInfo{path_.path, formatName, text(plugin->id), text(plugin->name),
                                                 text(plugin->vendor), text(plugin->version)});
      for (auto* feature = plugin->features; feature && *feature; ++feature) {
        info.category += (info.category.empty() ? "" : "|") + text(*feature);
      }
    }
    return found;
  }

  void preload(const PluginInfo& info, bool withPrograms) override {
    if (auto& listed = *programsOf(info); withPrograms && !listed)
      listed = discoverPresets(*entry_, info, context_.vitals.main());
  }

  std::unique_ptr<Plugin> create(const PluginInfo& info) override {
    if (!factory_) fail<Code::refused>("{} refused to give its factory, while loading", path_.fileName());
    auto plugin = std::make_unique<ClapPlugin>(info, context_, *entry_, *factory_);
    plugin->sharePrograms(programsOf(info));
    return plugin;
  }

 private:
  const std::shared_ptr<ListedPrograms>& programsOf(const PluginInfo& info) {
    return programs_.try_emplace(info.id, std::make_shared<ListedPrograms>()).first->second;
  }

  Busy busy(const Label& doing) { return {context_.vitals.main(), path_.fileName().c_str(), doing}; }

  ModulePath path_;
  HostContext& context_;
  const clap_plugin_entry_t* entry_ = nullptr;
  const clap_plugin_factory_t* factory_ = nullptr;
  std::map<std::string, std::shared_ptr<ListedPrograms>> programs_;  // By the plugin's id.
};

}  // namespace

std::unique_ptr<Module> openModule(const ModulePath& path, HostContext& context) {
  return std::make_unique<ClapModule>(path, context);
}

}  // namespace trimpot::clap
