#include "plugin/labels.h"

#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {
namespace {

// "L12.5" has the pattern "L#" and the count 125.
struct Mark {
  std::string pattern;
  double count = 0;
};

Mark markOf(std::string_view text) {
  Mark mark;
  int numbers = 0;
  for (const char c : text) {
    const bool isInNumber = mark.pattern.ends_with('#');
    if (c >= '0' && c <= '9') {
      if (!isInNumber) mark.pattern += '#';
      numbers += isInNumber ? 0 : 1;
      if (numbers == 1) mark.count = mark.count * 10 + (c - '0');
    } else if (!isInNumber || (c != '.' && c != ',')) {
      mark.pattern += c;
    }
  }
  return mark;
}

}  // namespace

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

bool areSeparateThings(std::span<const Choice> choices) {
  constexpr std::size_t tooFewForAScale = 8, longList = 32, longestList = 512;
  if (choices.size() < 2 || choices.size() > longestList) return false;
  if (choices.size() <= tooFewForAScale) return true;
  // Neighbours on a scale differ only in their number; on a short scale, only by one in its last digit.
  std::size_t scaleSteps = 0;
  for (std::size_t i = 1; i < choices.size(); ++i) {
    const Mark before = markOf(choices[i - 1].text), after = markOf(choices[i].text);
    const bool isNext = choices.size() > longList || std::abs(after.count - before.count) == 1;
    if (before.pattern == after.pattern && isNext) ++scaleSteps;
  }
  return scaleSteps * 2 < choices.size();
}

}  // namespace trimpot
