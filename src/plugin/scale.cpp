#include "plugin/scale.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.h"

namespace trimpot {
namespace {

constexpr int firstReadings = 32, knotCount = 256;
// Many plugins hold values in single precision, and print more digits than that has.
constexpr double floatNoise = 5e-7;

// Narrows [inside, outside] to where `isInside` stops holding, and gives the last position at which it holds.
template <class Test>
double edgeBetween(double inside, double outside, Test isInside) {
  while (std::abs(outside - inside) > 1e-10) {
    const double middle = (inside + outside) / 2;
    (isInside(middle) ? inside : outside) = middle;
  }
  return inside;
}

bool isBetween(double number, double a, double b) {
  return (a <= number && number <= b) || (b <= number && number <= a);
}

double interpolate(double x, double x0, double x1, double y0, double y1) {
  return x1 == x0 ? y0 : y0 + (y1 - y0) * (x - x0) / (x1 - x0);
}

// "nd" from "2nd" or "2nd order".
std::string_view firstWordOfUnit(const Quantity& quantity) {
  return std::string_view(quantity.unit).substr(0, quantity.unit.find(' '));
}

// "1st" alone proves nothing, since it may be a semitone.
bool isOrdinalBeyondDoubt(const std::optional<Quantity>& quantity) {
  const auto word = quantity ? firstWordOfUnit(*quantity) : "";
  return word == "nd" || word == "rd" || word == "th";
}

void dropOrdinalEnding(std::optional<Quantity>& quantity) {
  if (isOrdinalBeyondDoubt(quantity) || (quantity && firstWordOfUnit(*quantity) == "st")) quantity->unit.clear();
}

}  // namespace

Scale::Scale(Display& display, const Parameter& parameter, const std::optional<std::string>& kind)
    : display_(display), id_(parameter.id), declared_(unitOf(fold(parameter.units))) {
  const int count = parameter.steps > 0 ? std::min(parameter.steps, firstReadings) : firstReadings;
  std::vector<double> positions;
  std::vector<std::optional<Quantity>> shown;
  for (int i = 0; i <= count; ++i) {
    const double even = 1.0 * i / count;
    positions.push_back(parameter.steps > 0 ? std::round(even * parameter.steps) / parameter.steps : even);
    shown.push_back(quantityAt(positions.back()));
  }
  hasOrdinals_ = std::ranges::any_of(shown, isOrdinalBeyondDoubt);
  if (hasOrdinals_) std::ranges::for_each(shown, dropOrdinalEnding);
  isSecondKind_ = kind && *kind != declared_.base;
  chooseUnit(shown, kind);
  for (std::size_t i = 0; i < shown.size(); ++i) readings_.push_back(interpret(positions[i], shown[i]));
  findPlainFactor();
  if (parameter.steps == 0) findEdges();
  for (const auto& reading : readings_) {
    if (std::isnan(reading.number)) continue;
    if (!lowest_ || reading.number < lowest_->number) lowest_ = reading;
    if (!highest_ || reading.number >= highest_->number) highest_ = reading;
  }
}

void Scale::chooseUnit(const std::vector<std::optional<Quantity>>& shown, const std::optional<std::string>& kind) {
  struct Tally {
    int count = 0;
    double smallestFactor = HUGE_VAL;
  };
  std::map<std::string, Tally> kinds;
  for (const auto& quantity : shown) {
    if (!quantity) continue;
    const auto unit = quantity->unit.empty() ? declared_ : unitOf(quantity->unit);
    auto& tally = kinds[unit.base.empty() ? declared_.base : unit.base];
    ++tally.count;
    if (!unit.base.empty()) tally.smallestFactor = std::min(tally.smallestFactor, unit.factor);
  }
  const auto most = std::ranges::max_element(kinds, {}, [](const auto& entry) { return entry.second.count; });
  unit_.base = kind ? *kind : most == kinds.end() ? declared_.base : most->first;
  const double smallest = kinds[unit_.base].smallestFactor;
  unit_.factor = unit_.base == declared_.base ? declared_.factor : std::isfinite(smallest) ? smallest : 1;
}

Scale::Reading Scale::interpret(double position, const std::optional<Quantity>& shown) const {
  if (!shown) return {position, NAN};
  const auto unit = shown->unit.empty() ? unit_ : unitOf(shown->unit);
  const bool isBare = shown->unit.empty() || unit.base.empty();
  if (isBare ? isSecondKind_ : unit.base != unit_.base) return {position, NAN};
  return {position, shown->number * unit.factor, shown->lastDigit * unit.factor};
}

std::optional<Quantity> Scale::quantityAt(double position) const {
  auto quantity = parseQuantity(display_.toText(id_, {position}));
  if (hasOrdinals_) dropOrdinalEnding(quantity);
  return quantity;
}

Scale::Reading Scale::read(double position) const { return interpret(position, quantityAt(position)); }

bool Scale::shows(const Reading& reading, double number) {
  if (!std::isfinite(reading.number) || !std::isfinite(number)) return reading.number == number;
  const double noise = std::max(floatNoise * std::abs(number), reading.lastDigit < 1e-4 ? 8 * reading.lastDigit : 0);
  return std::abs(reading.number - number) <= reading.lastDigit * (0.5 + 1e-9) + noise;
}

// Where numbers give way to "Off" or "-inf", the last number lies somewhere between two readings.
void Scale::findEdges() {
  const auto hasNumber = [&](double position) { return std::isfinite(read(position).number); };
  for (std::size_t i = 1; i < readings_.size(); ++i) {
    const Reading before = readings_[i - 1], after = readings_[i];
    if (std::isfinite(before.number) == std::isfinite(after.number)) continue;
    const double edge = std::isfinite(before.number) ? edgeBetween(before.position, after.position, hasNumber)
                                                     : edgeBetween(after.position, before.position, hasNumber);
    readings_.insert(readings_.begin() + static_cast<std::ptrdiff_t>(i++), read(edge));
  }
}

void Scale::findPlainFactor() {
  std::vector<std::pair<Reading, double>> numeric;
  for (const auto& reading : readings_) {
    if (!std::isfinite(reading.number)) continue;
    const double plain = display_.toPlain(id_, {reading.position});
    if (!(std::abs(display_.fromPlain(id_, plain).value - reading.position) < 1e-4)) return;
    numeric.emplace_back(reading, plain);
  }
  if (numeric.size() < 2 || numeric.front().first.number == numeric.back().first.number) return;
  for (const double factor : {unit_.factor, 1.0, 1e-3, 1e3, 100.0}) {
    if (std::ranges::all_of(numeric, [&](const auto& pair) { return shows(pair.first, pair.second * factor); })) {
      plainFactor_ = factor;
      return;
    }
  }
}

Scale::Span Scale::spanAround(const Reading& reading) const {
  const auto isSame = [&](double position) { return read(position).number == reading.number; };
  const auto edgeTowards = [&](double end) {
    double inside = reading.position;
    for (double step = 1e-6; inside != end; step *= 8) {
      const double next = end == 0 ? std::max(inside - step, 0.0) : std::min(inside + step, 1.0);
      if (!isSame(next)) return edgeBetween(inside, next, isSame);
      inside = next;
    }
    return end;
  };
  return {edgeTowards(0), edgeTowards(1)};
}

std::optional<double> Scale::bisect(double number) const {
  const auto isEqual = [&](const Reading& reading) {
    return reading.number == number || std::abs(reading.number - number) <= reading.lastDigit * 1e-6;
  };
  std::optional<double> nearest;  // Where the display jumps over the number. It may yet show it further on.
  for (std::size_t i = 0; i < readings_.size(); ++i) {
    Reading before = readings_[i], after = readings_[std::min(i + 1, readings_.size() - 1)];
    if (isEqual(before)) return spanAround(before).middle();
    if (isEqual(after) || !isBetween(number, before.number, after.number)) continue;
    if (!std::isfinite(before.number) || !std::isfinite(after.number)) continue;
    while (after.position - before.position > 1e-10) {
      const Reading middle = read((before.position + after.position) / 2);
      if (isEqual(middle)) return spanAround(middle).middle();
      (isBetween(number, before.number, middle.number) ? after : before) = middle;
    }
    // The number has more digits than the display. Interpolate between the middle of the nearer text's span and the
    // edge where the text changes.
    const bool isBeforeNearer = !(std::abs(after.number - number) < std::abs(before.number - number));
    const Reading near = isBeforeNearer ? before : after, far = isBeforeNearer ? after : before;
    const double middle = spanAround(near).middle();
    const double halfway = (near.number + far.number) / 2;
    const double found =
        std::isfinite(halfway) ? interpolate(number, near.number, halfway, middle, near.position) : middle;
    if (shows(near, number)) return found;
    if (!nearest) nearest = found;
  }
  for (const auto& reading : readings_) {
    if (shows(reading, number)) return reading.position;
  }
  return nearest;
}

std::optional<double> Scale::search(double number) {
  // Building the table of knots costs as much as a few hundred searches, so wait until that many have been made.
  constexpr int searchesWorthATable = 200;
  if (isNumeric() && std::isfinite(number) && isBetween(number, lowest_->number, highest_->number) &&
      (plainAgrees() || ++searches_ > searchesWorthATable)) {
    if (const double position = positionOf(number); shows(read(position), number)) return position;
  }
  return bisect(number);
}

const std::vector<Scale::Reading>& Scale::knots() {
  if (!knots_.empty()) return knots_;
  double covered = -1;
  for (int i = 0; i <= knotCount; ++i) {
    Reading reading = read(1.0 * i / knotCount);
    if (reading.position <= covered || !std::isfinite(reading.number)) continue;
    const Span span = spanAround(reading);
    covered = span.last;
    reading.position = span.middle();
    knots_.push_back(reading);
  }
  if (knots_.empty()) knots_.push_back({0, NAN});
  return knots_;
}

double Scale::plainNumberAt(double position) const { return display_.toPlain(id_, {position}) * plainFactor_; }

double Scale::numberAt(double position) {
  if (const double shown = read(position).number; !std::isfinite(shown)) return shown;
  if (plainAgrees()) return plainNumberAt(position);
  const auto& table = knots();
  if (table.size() == 1) return table.front().number;
  const auto after = std::ranges::upper_bound(table.begin() + 1, table.end() - 1, position, {}, &Reading::position);
  return interpolate(position, after[-1].position, after->position, after[-1].number, after->number);
}

double Scale::unroundedAt(double position) const {
  const Reading here = read(position);
  if (!std::isfinite(here.number) || here.lastDigit < 1e-4 * std::abs(here.number)) return here.number;
  if (plainAgrees()) return plainNumberAt(position);
  // Where the plugin reads its own text is where the number is exact, whether the display rounds or cuts.
  const Span span = spanAround(here);
  const auto parsed = display_.fromText(id_, display_.toText(id_, {position}));
  const double slack = (span.last - span.first) / 50;
  const bool isParsed = parsed && parsed->value >= span.first - slack && parsed->value <= span.last + slack;
  const double exact = isParsed ? parsed->value : span.middle();
  const bool isAbove = position > exact;
  const Reading next = read(std::clamp(isAbove ? span.last + 1e-9 : span.first - 1e-9, 0.0, 1.0));
  if (std::abs(position - exact) <= slack || std::abs(position - span.middle()) < 1e-6 ||
      !(std::abs(next.number - here.number) < 1.5 * here.lastDigit))
    return here.number;
  const double width = (span.last - span.first) * (span.first == 0 || span.last == 1 ? 2 : 1);
  return std::lerp(here.number, next.number, std::abs(position - exact) / width);
}

double Scale::positionOf(double number) {
  if (plainAgrees()) return std::clamp(display_.fromPlain(id_, number / plainFactor_).value, 0.0, 1.0);
  const auto& table = knots();
  if (table.size() == 1) return table.front().position;
  const bool rises = table.back().number > table.front().number;
  const auto after = std::partition_point(table.begin() + 1, table.end() - 1,
                                          [&](const Reading& knot) { return (knot.number < number) == rises; });
  return std::clamp(interpolate(number, after[-1].number, after->number, after[-1].position, after->position), 0.0,
                    1.0);
}

}  // namespace trimpot
