// The tables through which a CLAP host calls a kit plugin.
#pragma once

#include "kit/clap/wrapper.h"
#include "sdk/clap_presets.h"

namespace trimpot::kit {

using Self = const clap_plugin_t*;
using std::uint32_t;

inline ClapWrapper& wrapperOf(Self self) { return ClapWrapper::of(self); }
inline Instance& instanceOf(Self self) { return *wrapperOf(self).instance; }

extern const clap_plugin_audio_ports_t clapAudioPorts;
extern const clap::PluginPortConfigs clapPortConfigs;
extern const clap::PluginConfigurablePorts clapConfigurablePorts;
extern const clap::PluginPortActivation clapPortActivation;
extern const clap_plugin_note_ports_t clapNotePorts;
extern const clap::PluginPresetLoad clapPresetLoad;

/// The plugin's side of an extension, or null.
const void* clapExtension(const ClapWrapper& wrapper, std::string_view id);

}  // namespace trimpot::kit
