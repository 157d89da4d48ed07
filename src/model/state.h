#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/units.h"

namespace trimpot {

/// What a plugin saves, as opaque bytes.
struct State {
  std::string main;        ///< The processor's, or the whole plugin's.
  std::string controller;  ///< That of a separate controller; often empty.
  bool operator==(const State&) const = default;
};

/// A state, and whose it is.
struct Preset {
  std::string format;      ///< Its name.
  std::string pluginId;    ///< Empty if the file does not say.
  std::string pluginName;  ///< For messages; empty if the file does not say.
  State state;
  std::vector<std::pair<ParamId, Normalized>> values;  ///< Stored on request, for a plugin that saves no state.
};

}  // namespace trimpot
