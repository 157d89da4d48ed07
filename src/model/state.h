#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/units.h"

namespace trimpot {

enum class Format { vst3, clap };

constexpr const char* nameOf(Format format) { return format == Format::vst3 ? "vst3" : "clap"; }

/// What a plugin saves, as opaque bytes.
struct State {
  std::string main;        ///< The VST3 component's, or the CLAP plugin's.
  std::string controller;  ///< The VST3 controller's own; often empty.
  bool operator==(const State&) const = default;
};

/// A state, and whose it is.
struct Preset {
  Format format = Format::vst3;
  std::string pluginId;    ///< For VST3 the class id, as 32 upper-case hex digits.
  std::string pluginName;  ///< For messages; empty if the file does not say.
  State state;
  std::vector<std::pair<ParamId, Normalized>> values;  ///< Stored on request, for a plugin that saves no state.
};

}  // namespace trimpot
