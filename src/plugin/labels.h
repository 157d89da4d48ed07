// A parameter's texts, as opposed to its numbers.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/parameter.h"
#include "plugin/display.h"

namespace trimpot {

/// The plugin's text for a value with its unit, for people to read: "-18 dB" where it prints "-18.000000".
std::string shownText(Display& display, const Parameter& parameter, Normalized value, int digits = 6);

struct Choice {
  std::string text;
  Normalized value;
};

/// Parameters with more steps than this are searched like continuous ones.
constexpr int mostChoices = 4096;

/// For a stepped parameter, the text at each step. For a continuous one, each text that is found at `mostChoices`
/// even positions, with the middle of the span that displays it.
std::vector<Choice> choicesOf(Display& display, const Parameter& parameter);

/// Whether the texts of a continuous parameter name separate things, like "Sine" and "Saw" or "1/4" and "1/8", and
/// are not the marks of a scale, like "L50" to "R50".
bool areSeparateThings(std::span<const Choice> choices);

}  // namespace trimpot
