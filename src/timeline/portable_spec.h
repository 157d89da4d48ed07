#pragma once

#include "hosting/plugin_instance.h"
#include "model/midi.h"

namespace trimpot {

/// `spec` in the terms that other hosts share: the plugin by its id, all starting values as one preset, and each lane
/// as straight lines between normalised values. The instance has the spec's initial state, and the lanes' times are not
/// in beats.
PluginSpec portableSpec(PluginInstance& instance, PluginSpec spec, const MidiSequence& midi);

}  // namespace trimpot
