// A parameter's texts, as opposed to its numbers.
#pragma once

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

/// A stepped parameter's text at each step. For another, each text that it displays with the middle of its span, if
/// there are no more than `mostChoices` of them; else as many as a look at that resolution finds.
std::vector<Choice> choicesOf(Display& display, const Parameter& parameter);

}  // namespace trimpot
