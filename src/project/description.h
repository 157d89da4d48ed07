// What a worker tells of one plugin, as plain values.
#pragma once

#include "model/parameter.h"
#include "project/plugin_spec.h"

namespace trimpot {

struct Description {
  struct Entry {
    Parameter parameter;
    Normalized value;
    std::string shown, minShown, maxShown, defaultShown;  ///< With their unit.
    std::vector<std::string> choices;
    std::vector<std::string> quartersShown;  ///< At a quarter, a half and three quarters, if there are no choices.
    double minPlain = 0, maxPlain = 0;
    std::optional<double> unrounded;  ///< The number in `shown`, with more digits.
  };
  PluginInfo plugin;
  Frames latency = 0;
  Frames tail = 0;  ///< Negative if it is endless.
  Buses buses;
  NoteInput noteInput;
  std::vector<std::string> programs;
  std::vector<Entry> parameters;
  std::optional<State> state;
  std::vector<FileParameter> files;
};

struct Adjusted {
  struct Value {
    ParamId id{};
    Normalized value;
    /// Replaces those where they would not mean the same in another instance: a file, or a plain value.
    std::optional<Setting> lasting;
  };
  Description description;
  std::vector<Value> values;      ///< What the added settings came to, and earlier ones that had to be read again.
  std::vector<ParamId> replaced;  ///< Earlier settings that the added ones have put an end to.
};

}  // namespace trimpot
