// The CLAP module's entry point and factory.
#include <algorithm>
#include <string_view>
#include <utility>

#include "probes/clap/base.h"

#include "sdk/clap_presets.h"

namespace trimpot::probes {

// In presets.cpp, which the module of faulty probes lacks.
[[gnu::weak]] const void* presetFactory();

namespace {

/// A probe's id is its name.
const std::vector<clap_plugin_descriptor_t>& descriptors() {
  static const char* features[] = {"audio-effect", nullptr};
  static const auto all = [] {
    std::vector<clap_plugin_descriptor_t> list;
    for (const Add::Entry& entry : Add::entries()) {
      const char* name = entry.name.c_str();
      list.push_back({CLAP_VERSION_INIT, name, name, "trimpot", "", "", "", "1.2.3", "", features});
    }
    return list;
  }();
  return all;
}

const clap_plugin_t* createPlugin(const clap_plugin_factory_t*, const clap_host_t* host, const char* id) {
  const auto entry = std::ranges::find(Add::entries(), id, &Add::Entry::name);
  if (entry == Add::entries().end()) return nullptr;
  auto* probe = static_cast<ClapProbe*>(entry->create ? entry->create() : create<ClapProbe>());
  probe->name = entry->name;
  if (entry->describe) entry->describe(*probe);
  probe->trace("create");
  return probe->expose(&descriptors()[entry - Add::entries().begin()], host);
}

const clap_plugin_factory_t factory{
    [](const clap_plugin_factory_t*) -> std::uint32_t { return descriptors().size(); },
    [](const clap_plugin_factory_t*, std::uint32_t index) { return &descriptors().at(index); }, createPlugin};

bool entered = false;

bool enter(const char*) {
  Log().trace("enter");
  return Log().expect(!std::exchange(entered, true), "entry.init", "only once");
}

void leave() {
  Log().trace("exit");
  Log().expect(std::exchange(entered, false) && ClapProbe::instances() == 0, "entry.deinit",
               "once, after every plugin has been destroyed");
}

const void* getFactory(const char* id) {
  Log().expect(entered, "entry.get_factory", "init comes first");
  if (presetFactory && std::string_view(id) == clap::presetFactoryId) return presetFactory();
  return std::string_view(id) == CLAP_PLUGIN_FACTORY_ID ? &factory : nullptr;
}

}  // namespace
}  // namespace trimpot::probes

extern "C" const clap_plugin_entry_t clap_entry{CLAP_VERSION_INIT, trimpot::probes::enter, trimpot::probes::leave,
                                                trimpot::probes::getFactory};
