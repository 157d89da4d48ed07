#pragma once

#include <optional>
#include <string>

#include "base/units.h"

namespace trimpot {

/// A plugin's own conversions between values, text and plain numbers. Any of them may be absent or wrong. [main]
class Display {
 public:
  virtual ~Display() = default;

  /// The plain value as text, if the plugin has no text of its own.
  virtual std::string toText(ParamId id, Normalized value) = 0;
  virtual std::optional<Normalized> fromText(ParamId id, const std::string& text) = 0;
  virtual double toPlain(ParamId id, Normalized value) = 0;
  virtual Normalized fromPlain(ParamId id, double plain) = 0;
  /// Whether the plugin declares a unit for any parameter. If so, a parameter without one is unlikely to have one.
  virtual bool declaresUnits() const { return false; }
};

}  // namespace trimpot
