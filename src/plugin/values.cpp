#include "plugin/values.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "plugin/missing_unit.h"

namespace trimpot {
namespace {

constexpr double mostTurns = 1e6;

// The number after "norm:" or "plain:", if the text starts so.
std::optional<double> numberAfter(std::string_view prefix, std::string_view text) {
  if (text.size() < prefix.size() || text[prefix.size() - 1] != ':' || fold(text.substr(0, prefix.size())) != prefix) {
    return {};
  }
  const auto number = parseNumber(text.substr(prefix.size()));
  if (!number) fail("\"{}\" needs a number after {}, as in {}0.25", text, prefix, prefix);
  return number;
}

std::optional<bool> meansOn(std::string_view text) {
  const auto folded = fold(text);
  for (const char* word : {"on", "true", "yes"}) {
    if (folded == word) return true;
  }
  for (const char* word : {"off", "false", "no"}) {
    if (folded == word) return false;
  }
  if (const auto number = parseNumber(text); number == 0 || number == 1) return number == 1;
  return {};
}

// Texts that differ only in letter case and spaces are the same label.
std::string labelKey(std::string_view text) {
  auto key = fold(text);
  std::erase(key, ' ');
  return key;
}

}  // namespace

Scale& Values::scale() {
  if (!scale_) scale_.emplace(display_, parameter_);
  return *scale_;
}

const std::vector<Choice>& Values::choices() {
  if (choices_.empty()) choices_ = choicesOf(display_, parameter_);
  return choices_;
}

Normalized Values::read(std::string_view text) {
  const double value = readUnwrapped(text);
  return {value == 1 ? 1 : value - std::floor(value)};
}

double Values::readUnwrapped(std::string_view written) {
  const auto text = trim(written);
  if (const auto known = known_.find(text); known != known_.end()) return known->second;
  double value = 0;
  if (const auto normalized = numberAfter("norm:", text)) {
    value = readNormalized(*normalized);
  } else if (const auto plain = numberAfter("plain:", text)) {
    value = readPlain(*plain);
  } else if (const auto step = numberAfter("step:", text)) {
    value = readStep(*step);
  } else if (hasChoices()) {
    value = readChoice(text);
  } else {
    value = readContinuous(text);
  }
  if (std::abs(value) > mostTurns) fail("{} is more than {} turns of {}. Give less", text, mostTurns, parameter_.name);
  if (parameter_.steps > 0) value = std::round(value * parameter_.steps) / parameter_.steps;
  if (known_.size() < mostChoices) known_.emplace(text, value);
  return value;
}

double Values::readDisplayed(double number) {
  if (parameter_.steps == 0 && scale().isNumeric() && !isUndeclaredList()) {
    const double inBase = number * scale_->unit().factor;
    if (inBase >= scale_->lowest().number && inBase <= scale_->highest().number && std::isfinite(inBase)) {
      if (scale_->plainAgrees()) return scale_->positionOf(inBase);
      if (const auto found = scale_->search(inBase)) return *found;
    }
  }
  return readUnwrapped(formatNumber(number));
}

double Values::readNormalized(double value) {
  if ((value >= 0 && value <= 1) || parameter_.flags.periodic) return value;
  fail("{} goes from norm:0 to norm:1; norm:{} is outside that", parameter_.name, formatNumber(value));
}

double Values::readPlain(double plain) {
  const double first = display_.toPlain(parameter_.id, {0}), last = display_.toPlain(parameter_.id, {1});
  const double slack = 1e-7 * std::max(std::abs(first), std::abs(last));
  if (plain >= std::min(first, last) - slack && plain <= std::max(first, last) + slack) {
    return std::clamp(display_.fromPlain(parameter_.id, plain).value, 0.0, 1.0);
  }
  if (parameter_.flags.periodic && first != last) {
    const double period = (last - first) * (parameter_.steps > 0 ? 1 + 1.0 / parameter_.steps : 1);
    const double turns = std::floor((plain - first) / period);
    const double value = std::clamp(display_.fromPlain(parameter_.id, plain - turns * period).value, 0.0, 1.0);
    return parameter_.steps > 0 ? value : value + turns;
  }
  fail("{} goes from plain:{} to plain:{}; plain:{} is outside that", parameter_.name, formatNumber(first, 7),
       formatNumber(last, 7), formatNumber(plain));
}

double Values::readStep(double index) {
  const bool isList = parameter_.steps == 0 && isUndeclaredList();
  const int last = isList ? static_cast<int>(choices().size()) - 1 : parameter_.steps;
  if (last == 0) fail("{} has no steps. Write its value, or norm:0 to norm:1", parameter_.name);
  if (index < 0 || index > last || index != std::floor(index))
    fail("{} goes from step:0 to step:{}; {} is not one of those", parameter_.name, last, formatNumber(index));
  return isList ? choices()[static_cast<std::size_t>(index)].value.value : index / last;
}

// The factor that a level in decibels stands for, on a gain that is displayed as one.
std::optional<double> Values::factorOf(const Quantity& quantity) {
  if (unitOf(quantity.unit).base != "db" || !scale().isNumeric()) return {};
  const double initial = scale().read(parameter_.initial.value).number;
  if (!isGainFactor(parameter_, scale().unit().base, scale().lowest().number, scale().highest().number, initial))
    return {};
  return std::pow(10, quantity.number / 20);
}

bool Values::isChoice(std::string_view text) {
  if (parameter_.steps > 0) return true;
  if (isUndeclaredList_ == false) return false;
  return !numberAfter("norm:", trim(text)) && !numberAfter("plain:", trim(text)) && isUndeclaredList();
}

bool Values::isUndeclaredList() {
  if (!isUndeclaredList_) {
    const auto& unit = scale().unit().base;
    const bool isMeasure = scale().isNumeric() && !scale().hasOrdinals() && (unit.empty() || isKnownUnit(unit));
    isUndeclaredList_ = parameter_.steps == 0 && !isMeasure && areSeparateThings(choices());
  }
  return *isUndeclaredList_;
}

// "true" goes to the label that means the same, at whichever end that is.
std::optional<double> Values::findSwitchPosition(std::string_view text) {
  const auto isOn = meansOn(text);
  if (!isOn || parameter_.steps > 1 || choices().size() != 2) return {};
  const bool isReversed = meansOn(choices()[0].text) == true && meansOn(choices()[1].text) == false;
  return *isOn != isReversed ? 1 : 0;
}

double Values::readContinuous(std::string_view text) {
  const auto quantity = parseQuantity(text);
  if (quantity && scale().isNumeric() && scale().lowest().number != scale().highest().number) {
    const double value = readNumber(text, *quantity);
    // On a list, a number between two entries must not become one of them unannounced.
    if (quantity->unit.empty() && isUndeclaredList() && quantity->number != scale().read(value).number &&
        !findLabel(text)) {
      failUnknown(text);
    }
    return value;
  }
  // A display that never changes says nothing of where a value lies.
  if (display_.toText(parameter_.id, {0}) == display_.toText(parameter_.id, {1}) && choices().size() == 1 &&
      display_.toPlain(parameter_.id, {0}) != display_.toPlain(parameter_.id, {1}) && !parameter_.flags.list) {
    failUnknown(text);
  }
  if (const auto labelled = findLabel(text)) return *labelled;
  if (const auto position = findSwitchPosition(text)) return *position;
  if (quantity) return readNumber(text, *quantity);
  failUnknown(text);
}

double Values::readChoice(std::string_view text) {
  // Where the texts tell no step from another, a number counts the steps.
  const auto isLikeFirst = [&](const Choice& choice) { return choice.text == choices().front().text; };
  if (const auto index = parseNumber(text); index && std::ranges::all_of(choices(), isLikeFirst))
    return readStep(*index);
  if (const auto labelled = findLabel(text)) return *labelled;
  const auto quantity = parseQuantity(text);
  const auto written = quantity && scale().isNumeric() ? inScale(scale(), *quantity) : std::nullopt;
  if (!written) {
    if (const auto position = findSwitchPosition(text)) return *position;
    if (quantity) failUnit(text, *quantity);
    failUnknown(text);
  }

  double number = *written;
  const double low = scale().lowest().number, high = scale().highest().number;
  const bool isInside = number >= low && number <= high;
  if (const double period = (high - low) * (1 + 1.0 / parameter_.steps); !isInside && parameter_.flags.periodic) {
    number -= period * std::floor((number - low) / period);
  }
  std::optional<Scale::Reading> nearest;
  bool areWhole = true;
  for (const auto& choice : choices()) {
    const auto reading = scale().read(choice.value.value);
    if (reading.number == number) return reading.position;
    if (!std::isfinite(reading.number)) continue;
    areWhole = areWhole && reading.number == std::round(reading.number);
    if (!nearest || std::abs(reading.number - number) < std::abs(nearest->number - number)) nearest = reading;
  }
  if (!areWhole && nearest && Scale::shows(*nearest, number)) return nearest->position;
  if (!isInside || !nearest) failOutside(text, scale());
  // Round to the nearest step only where many fine steps stand for a continuous range.
  constexpr int fineSteps = 64;
  if (parameter_.steps >= fineSteps && !parameter_.flags.list && !(areWhole && high - low == parameter_.steps)) {
    return nearest->position;
  }
  fail("{} moves in steps, and {} is not one of them. The nearest is {}", parameter_.name, text,
       shown({nearest->position}));
}

// The number in the scale's base unit; nothing if it is written in a unit of another kind.
std::optional<double> Values::inScale(const Scale& scale, const Quantity& quantity) {
  const Unit written = unitOf(quantity.unit);
  const Unit& own = scale.unit();
  if (written.base.empty()) return quantity.number * written.factor * own.factor;
  if (written.base == own.base) return quantity.number * written.factor;
  if (!own.base.empty()) return {};

  const auto plainAt = [&](double position) { return display_.toPlain(parameter_.id, {position}); };
  const auto guess = scale.isNumeric() ? guessUnit(quantity, parameter_, scale.lowest().number, scale.highest().number)
                                       : guessUnit(quantity, parameter_, plainAt(0), plainAt(1));
  if (!guess || (!guess->isSure && display_.declaresUnits())) return {};
  if (!guess->isSure && warn_) {
    std::exchange(warn_, {})(
        {Code::unitGuessed, fmt::format("{} displays no unit, so {} {} is taken as the bare number {}", parameter_.name,
                                        formatNumber(quantity.number), quantity.unit, formatNumber(guess->number))});
  }
  return guess->number;
}

double Values::readNumber(std::string_view text, const Quantity& quantity) {
  if (const auto factor = factorOf(quantity)) {
    if (const auto found = scale().search(*factor)) return *found;
    failOutside(fmt::format("{}, a factor of {},", text, formatNumber(*factor, 4)), scale());
  }
  std::optional<Scale> otherKind;  // Such as "30 L" where most of the travel shows "R".
  Scale* within = &scale();
  if (const auto kind = unitOf(quantity.unit).base; !kind.empty() && kind != within->unit().base) {
    if (!within->unit().base.empty()) within = &otherKind.emplace(display_, parameter_, kind);
  }
  const bool isOfThisKind = within->isNumeric() && (!otherKind || within->lowest().number != within->highest().number);
  const auto number = isOfThisKind ? inScale(*within, quantity) : std::nullopt;
  if (!number) {
    if (const auto labelled = findLabel(text)) return *labelled;
    failUnit(text, quantity);
  }

  const double low = within->lowest().number, high = within->highest().number;
  const bool isInside = *number >= low && *number <= high;
  if (!isInside && parameter_.flags.periodic && std::isfinite(*number) && std::isfinite(high - low) && high > low) {
    const double turns = std::floor((*number - low) / (high - low));
    const double direction = within->lowest().position < within->highest().position ? 1 : -1;
    if (const auto found = within->search(*number - turns * (high - low))) return *found + direction * turns;
  }
  // The plugin's parser is checked through its display. A coarse display would hide decimals that the parser had
  // dropped, so the parser is trusted only for a number that the display can show in full.
  if (const auto answer = askPlugin(text)) {
    const auto reading = within->read(*answer);
    const double factor = quantity.unit == "%" && quantity.number != *number ? 0.01 : unitOf(quantity.unit).factor;
    const bool isExact = quantity.lastDigit * factor >= reading.lastDigit * 0.99;
    if (Scale::shows(reading, *number) && (isExact || reading.lastDigit < 1e-4)) return *answer;
    // A label such as "Off" stands in the number's place, so the plain value vouches for it.
    if (std::isnan(reading.number) && within->plainAgrees() &&
        static_cast<float>(within->plainNumberAt(*answer)) == static_cast<float>(*number)) {
      return *answer;
    }
  }
  if (const auto found = within->search(*number)) return *found;
  failOutside(text, *within);
}

std::optional<double> Values::askPlugin(std::string_view text) {
  const auto answer = display_.fromText(parameter_.id, std::string(text));
  if (!answer || !(answer->value >= 0 && answer->value <= 1)) return {};
  return answer->value;
}

std::optional<double> Values::findLabel(std::string_view text) {
  const auto key = labelKey(text), units = labelKey(parameter_.units);
  const auto isSame = [&](std::string_view label) {
    const auto other = labelKey(label);
    return !key.empty() && (other == key || other + units == key);
  };
  if (!hasChoices()) {
    const auto answer = askPlugin(text);
    if (answer && isSame(display_.toText(parameter_.id, {*answer}))) return answer;
  }
  auto found = std::ranges::find(choices(), text, &Choice::text);
  if (found == choices().end()) found = std::ranges::find_if(choices(), isSame, &Choice::text);
  if (found == choices().end()) return {};
  return found->value.value;
}

double Values::readOffset(std::string_view written, Normalized base) {
  const auto text = trim(written);
  if (const auto normalized = numberAfter("norm:", text)) return std::clamp(*normalized, -mostTurns, mostTurns);

  const auto plainAt = [&](double position) { return display_.toPlain(parameter_.id, {position}); };
  const auto ofPlain = [&](double offset) {
    const double first = plainAt(0), last = plainAt(1);
    if (first == last) return 0.0;
    // On a linear range the offset is not clamped, since the value may move away from the end later.
    const bool isEven =
        parameter_.steps > 0 || std::abs(plainAt(0.5) - (first + last) / 2) < 1e-6 * std::abs(last - first);
    if (isEven) return std::clamp(offset / (last - first), -mostTurns, mostTurns);
    const double goal = std::clamp(plainAt(base.value) + offset, std::min(first, last), std::max(first, last));
    return display_.fromPlain(parameter_.id, goal).value - base.value;
  };
  if (const auto plain = numberAfter("plain:", text)) return ofPlain(*plain);

  const auto quantity = parseQuantity(text);
  const auto offset = quantity && std::isfinite(quantity->number) ? inScale(scale(), *quantity) : std::nullopt;
  if (!offset) fail("\"{}\" is not an offset for {}. Write a number in its unit, or norm:0.1", text, parameter_.name);
  if (*offset == 0) return 0;
  if (!scale().isNumeric()) return ofPlain(*offset);
  if (scale().plainAgrees()) return ofPlain(*offset / scale().plainFactor());
  const double goal = scale().numberAt(base.value) + *offset;
  if (!std::isfinite(goal)) {
    fail("{} is at {} there, so an offset of {} has no meaning. Use norm:", parameter_.name, shown(base), text);
  }
  return scale().positionOf(goal) - base.value;
}

void Values::failOutside(std::string_view text, const Scale& scale) {
  fail("{} goes from {} to {}; {} is outside that", parameter_.name, shown({scale.lowest().position}),
       shown({scale.highest().position}), text);
}

void Values::failUnit(std::string_view text, const Quantity& quantity) {
  if (text.find('=') != std::string_view::npos) {
    fail("\"{}\" is more than one value for {}. Give each parameter its own {}", text, parameter_.name,
         phrase({.command = "--set", .file = "entry", .python = "entry", .library = "call"}));
  }
  const bool isList = hasChoices() ? parameter_.flags.list : isUndeclaredList();
  if (quantity.unit.empty() || isList || !scale().isNumeric() || shown({0}) == shown({1})) failUnknown(text);
  fail("{} goes from {} to {}; \"{}\" is not such a value. Write {}, or norm:0 to norm:1 for a place in the range",
       parameter_.name, shown({0}), shown({1}), text,
       scale().unit().base.empty() ? "one number without a unit" : "one number in that unit");
}

void Values::failUnknown(std::string_view text) {
  constexpr std::size_t fewEnoughToList = 128;
  std::vector<std::string> labels;
  for (const auto& choice : choices()) labels.push_back(choice.text);
  if (labels.front() == labels.back() && labels.size() == (hasChoices() ? labels.size() : 1)) {
    fail("{} displays \"{}\" at both ends, so \"{}\" cannot be found. Write {}", parameter_.name, labels.front(), text,
         hasChoices() ? fmt::format("step:0 to step:{}, or norm:0 to norm:1", parameter_.steps) : "norm:0 to norm:1");
  }
  const bool isList = hasChoices() ? parameter_.flags.list : isUndeclaredList();
  if (scale().isNumeric() && (!isList || labels.size() > fewEnoughToList)) {
    fail("{} goes from {} to {}; \"{}\" is not such a value", parameter_.name, shown({0}), shown({1}), text);
  }
  if (const auto near = closest(text, labels); !near.empty()) {
    fail("{} has no value \"{}\". Did you mean {}? It takes {}", parameter_.name, text, quotedList(near),
         quotedList(labels));
  }
  fail("{} has no value \"{}\". It takes {}", parameter_.name, text, quotedList(labels));
}

}  // namespace trimpot
