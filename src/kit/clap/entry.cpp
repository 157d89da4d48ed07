// All that a CLAP module exports.
#include "kit/clap/factory.h"

namespace {

const void* factoryNamed(const char* id) {
  static const trimpot::kit::ClapFactory factory(trimpot::kit::moduleEntry());
  static const trimpot::kit::ClapPresetFactory presets(trimpot::kit::moduleEntry());
  const std::string_view name = id;
  if (name == trimpot::clap::presetFactoryId || name == trimpot::clap::presetFactoryDraftId)
    return static_cast<const trimpot::clap::PresetFactory*>(&presets);
  return name == CLAP_PLUGIN_FACTORY_ID ? static_cast<const clap_plugin_factory_t*>(&factory) : nullptr;
}

}  // namespace

extern "C" CLAP_EXPORT const clap_plugin_entry_t clap_entry{.clap_version = CLAP_VERSION_INIT,
                                                            .init = [](const char*) { return true; },
                                                            .deinit = [] {},
                                                            .get_factory = factoryNamed};
