#include "formats/lv2/module.h"

#include "base/input_limits.h"
#include "formats/lv2/lv2_plugin.h"
#include "formats/lv2/turtle.h"
#include "io/input_file.h"

namespace trimpot::lv2 {
namespace {

void requireTurtle(const std::string& path) {
  const auto text = readWholeFile(path, 256 * limits::megabyte, "a plugin's description");
  withPlace([&] { return path; }, [&] { readTurtle(baseLineFor(path) + text, [](const Statement&) {}); });
}

class Bundle final : public Module {
 public:
  Bundle(const ModulePath& path, HostContext& context) : path_(path), context_(context), world_(path.path) {}

  std::vector<PluginInfo> plugins() override {
    std::vector<PluginInfo> found;
    const LilvPlugins* all = lilv_world_get_all_plugins(world_.get());
    LILV_FOREACH(plugins, i, all) {
      const Busy busy(context_.vitals.main(), path_.fileName().c_str(), "listing its plugins");
      found.push_back(infoOf(world_, lilv_plugins_get(all, i), path_.path));
    }
    if (found.empty()) requireTurtle(path_.binary);
    return found;
  }

  std::optional<PluginInfo> withId(const std::string& id) override {
    const LilvPlugin* plugin = find(id);
    return plugin ? std::optional(infoOf(world_, plugin, path_.path)) : std::nullopt;
  }

  // An `Lv2Plugin` only reads the description and loads the library.
  void preload(const PluginInfo& info, bool /*withPrograms*/) override {
    if (preloaded_.contains(info.id)) return;
    create(info);
    preloaded_.insert(info.id);
  }

  std::unique_ptr<Plugin> create(const PluginInfo& info) override {
    const LilvPlugin* plugin = find(info.id);
    if (!lilv_plugin_verify(plugin)) {
      const LilvNodes* files = lilv_plugin_get_data_uris(plugin);
      LILV_FOREACH(nodes, i, files) requireTurtle(pathOf(lilv_nodes_get(files, i)));
    }
    return std::make_unique<Lv2Plugin>(info, context_, world_, plugin);
  }

 private:
  const LilvPlugin* find(const std::string& id) const {
    const LilvPlugins* all = lilv_world_get_all_plugins(world_.get());
    LILV_FOREACH(plugins, i, all) {
      if (textOf(lilv_plugin_get_uri(lilv_plugins_get(all, i))) == id) return lilv_plugins_get(all, i);
    }
    return nullptr;
  }

  ModulePath path_;
  HostContext& context_;
  World world_;
  std::set<std::string> preloaded_;
};

}  // namespace

std::unique_ptr<Module> openModule(const ModulePath& path, HostContext& context) {
  return std::make_unique<Bundle>(path, context);
}

}  // namespace trimpot::lv2
