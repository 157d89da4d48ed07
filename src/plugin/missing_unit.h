// What a written unit means for a parameter that displays none. CLAP builds of DPF and JUCE plugins leave units out,
// so "-18 dB" must work on them; but "1%" must not be read as a bare 1.
#pragma once

#include <optional>

#include "base/quantity.h"
#include "model/parameter.h"

namespace trimpot {

struct UnitGuess {
  double number = 0;  ///< As the parameter would display it.
  bool isSure = false;
};

/// Judges by the parameter's name and by the range that it displays. Gives nothing if the unit cannot be its own.
std::optional<UnitGuess> guessUnit(const Quantity& written, const Parameter& parameter, double low, double high);

/// Whether a parameter that displays `low` to `high` in this base unit, or in none, is beyond doubt a linear gain. One
/// from 0 to 1 is not, since many plugins display every knob so.
bool isGainFactor(const Parameter& parameter, std::string_view unit, double low, double high, double initial);

}  // namespace trimpot
