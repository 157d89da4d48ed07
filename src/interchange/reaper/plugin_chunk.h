// How REAPER stores one plugin, in a project, a chain or a library of presets.
#pragma once

#include "interchange/reaper/chunk.h"
#include "model/state.h"

namespace trimpot::reaper {

/// Whether a line of a chain opens a plugin.
bool isDevice(const Line& line);

struct PluginTitle {
  std::string whole;  ///< "VST3i: Synth (Maker)"
  std::string kind;   ///< "VST3i", or empty.
  std::string name;   ///< "Synth (Maker)"
};
PluginTitle titleOf(const Line& plugin);

/// Empty unless it is a VST3 plugin. Throws `InputError` if it is damaged.
std::string classIdOf(const Line& plugin);

/// Starts a payload that is a list of values, not a state.
constexpr std::string_view valuesMark = "\xef\xbe\xad\xde\x0d\xf0\xad\xde";

/// The bytes of a VST2 or VST3 plugin.
struct VstBlock {
  std::uint32_t code = 0;
  /// Each pin has a bit for each channel of the track that it is joined to.
  std::vector<std::uint64_t> inputs, outputs;
  std::string_view payload;
};
/// Both throw `InputError` if the bytes are damaged.
VstBlock parseVstBlock(std::string_view bytes);
State vst3StateIn(std::string_view payload);

}  // namespace trimpot::reaper
