#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "base/units.h"

namespace trimpot {

/// The voices that a value or a modulation may be addressed to.
struct Addressing {
  bool note = false, key = false, channel = false, port = false;
  bool operator==(const Addressing&) const = default;
};

struct ParameterFlags {
  bool automatable = false;
  bool readOnly = false;
  bool hidden = false;
  bool bypass = false;
  bool list = false;
  bool periodic = false;
  bool program = false;
  bool modulatable = false;
  bool requiresProcess = false;
  Addressing automation, modulation;
  bool operator==(const ParameterFlags&) const = default;
};

/// What a plugin declares about one parameter.
struct Parameter {
  ParamId id{};
  std::string name;
  std::string shortName;
  std::string group;  ///< From the root down, joined by slashes.
  std::string units;
  int steps = 0;  ///< One less than the number of values; 0 is continuous.
  Normalized initial;
  ParameterFlags flags;
  std::string symbol;  ///< A second name, for programs to use, where the format has one.

  std::string path() const { return group.empty() ? name : group + '/' + name; }
  /// Where the step of this index lies.
  Normalized step(int index) const { return {static_cast<double>(index) / steps}; }
  /// The nearest step, if it has steps.
  Normalized nearest(Normalized value) const {
    return steps > 0 ? step(static_cast<int>(std::lround(value.value * steps))) : value;
  }
};

/// The flags as users read them: "automatable", "read-only", "modulatable-per-key".
std::vector<std::string> wordsOf(const ParameterFlags& flags);
/// "note", "key", "channel", "port"
std::vector<std::string> wordsOf(const Addressing& addressing);

}  // namespace trimpot
