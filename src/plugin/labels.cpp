#include "plugin/labels.h"

#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {

std::string shownText(Display& display, const Parameter& parameter, Normalized value, int digits) {
  std::string text(trim(display.toText(parameter.id, value)));
  const auto quantity = parseQuantity(text);
  if (!quantity || !quantity->unit.empty()) return text;
  // Six decimals are printf's default, not a choice, and their last ones are rounding noise.
  if (quantity->lastDigit > 0 && quantity->lastDigit < 2e-6) text = formatNumber(quantity->number, digits);
  const auto units = trim(parameter.units);
  return units.empty() ? text : text + ' ' + std::string(units);
}

std::vector<Choice> choicesOf(Display& display, const Parameter& parameter) {
  const auto textAt = [&](Normalized value) { return std::string(trim(display.toText(parameter.id, value))); };
  std::vector<Choice> choices;
  if (parameter.steps > 0 && parameter.steps < mostChoices) {
    for (int i = 0; i <= parameter.steps; ++i) choices.push_back({textAt(parameter.step(i)), parameter.step(i)});
    return choices;
  }
  double spanStart = 0;
  for (int i = 0; i <= mostChoices; ++i) {
    const double position = 1.0 * i / mostChoices;
    auto text = textAt({position});
    if (choices.empty() || text != choices.back().text) {
      spanStart = position;
      choices.push_back({std::move(text), {position}});
    }
    choices.back().value = {spanStart == 0 ? 0 : position == 1 ? 1 : (spanStart + position) / 2};
  }
  return choices;
}

}  // namespace trimpot
