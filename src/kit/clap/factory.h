#pragma once

#include "sdk/clap_presets.h"
#include "trimpot/kit/plugin.h"

namespace trimpot::kit {

/// Makes a CLAP plugin of an entry, which must outlive it.
struct ClapFactory : clap_plugin_factory_t {
  explicit ClapFactory(const Entry& entry);
  ClapFactory(const ClapFactory&) = delete;

  const Entry& entry;
  std::string category;
  std::array<const char*, 3> features;
  clap_plugin_descriptor_t descriptor;
};

/// Lists the patches of an entry's plugin as presets.
struct ClapPresetFactory : clap::PresetFactory {
  explicit ClapPresetFactory(const Entry& entry);

  const Entry& entry;
  clap::PresetProviderInfo provider;
};

}  // namespace trimpot::kit
