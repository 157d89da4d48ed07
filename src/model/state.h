#pragma once

#include <cstdint>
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

/// One plugin's settings in a file of some other program. Only the plugin can show whether they suit it.
struct ForeignSound {
  enum class Form {
    chunk,   ///< `state` is from another build of the plugin, such as its VST2, and must be fitted to this one.
    state,   ///< `state` is as the plugin saves it in `format`.
    raw,     ///< `state` is to be handed over as it is.
    values,  ///< One for each parameter, in their order.
    sysex,   ///< `state` is a row of system exclusive messages.
  };
  Form form = Form::chunk;
  State state;
  std::vector<Normalized> values;
  std::string name;  ///< Tells it from the file's other sounds.
  /// As much as the file says of its plugin. `code` is the four characters of a VST2 or an Audio Unit.
  std::string format, pluginId, pluginName;
  std::uint32_t code = 0;
  bool isCurrent = false;            ///< The file names it as the chosen one.
  std::vector<std::string> leftOut;  ///< What belongs to it in the file, and is no state: "its wet level".
  std::string fault;                 ///< Why it cannot be read, which matters only if it is chosen.

  bool operator==(const ForeignSound&) const = default;
};

/// A state, and whose it is.
struct Preset {
  std::string format;      ///< Its name.
  std::string pluginId;    ///< Empty if the file does not say.
  std::string pluginName;  ///< For messages; empty if the file does not say.
  State state;
  std::vector<std::pair<ParamId, Normalized>> values;  ///< Stored on request, for a plugin that saves no state.

  /// For a file that is no plugin format's own, these stand in place of all the above.
  std::string kind;  ///< Such as "a VST2 preset".
  std::vector<ForeignSound> sounds;

  bool operator==(const Preset&) const = default;
};

}  // namespace trimpot
