#include "io/automation/automation_parts.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/timecode.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

constexpr std::string_view digits = "0123456789";

// "1:02.5" or "1:00:02.5"
std::optional<double> clockSeconds(std::string_view text) {
  double seconds = 0;
  for (int field = 0; field < 3; ++field) {
    const auto colon = text.find(':');
    const auto part = text.substr(0, colon);
    const auto number = parseNumber(part);
    if (!number || part.find_first_not_of(colon == npos ? "0123456789.," : digits) != npos) return {};
    if (field > 0 && *number >= 60) return {};
    seconds = seconds * 60 + *number;
    if (colon == npos) return seconds;
    text.remove_prefix(colon + 1);
  }
  return {};
}

// "bar 9" or "bar 9.3"
std::optional<Time> barTime(std::string_view text) {
  constexpr std::size_t mostBeatDigits = 3;
  if (fold(text.substr(0, 3)) != "bar") return {};
  text = trim(text.substr(3));
  const auto point = text.find('.');
  const auto bar = text.substr(0, point), beat = point == npos ? "1" : text.substr(point + 1);
  const auto isCount = [](std::string_view part) {
    return part.find_first_not_of(digits) == npos && parseNumber(part) >= 1;
  };
  if (!isCount(bar) || !isCount(beat) || beat.size() > mostBeatDigits) return {};
  return Time{*parseNumber(bar) - 1, Time::Unit::bars, static_cast<int>(*parseNumber(beat)) - 1};
}

int wholeNumber(std::string_view field, std::string_view text, int least, int most) {
  const auto number = parseNumber(text);
  if (!number || *number != std::floor(*number) || *number < least || *number > most) {
    fail("{} is a whole number from {} to {}, or empty for any; {} is not", field, least, most, quote(text));
  }
  return static_cast<int>(*number);
}

void checkText(std::string_view what, std::string_view text) {
  if (text.find('\0') != npos) fail("{} holds a null character: {}. Remove it", what, quote(text));
  if (text.size() <= limits::textBytes) return;
  fail("{} may be up to {} bytes long, and {} is longer. Look for a missing quote", what, limits::textBytes,
       quote(text));
}

}  // namespace

std::string placeIn(const std::string& source, int line) {
  return source.empty() ? "" : fmt::format("{}:{}", source, line);
}

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string Request::inUnit(std::string_view value, std::string_view unit) const {
  if (unit.empty()) return std::string(value);
  const auto named = splitUnit(curve).unit;
  return withUnit(value, agreedUnit(unit, isUnitOrScale(named) ? named : ""));
}

Phrase adviceOnCurves() {
  return phrase({.command = "Give it as the curve of one: --automate NAME=FILE",
                 .file = "Give it under the name of one",
                 .python = "Give it under the name of one",
                 .library = "Give it with the name of one"});
}

std::string agreedUnit(std::string_view one, std::string_view other) {
  if (one.empty() || other.empty()) return std::string(one.empty() ? other : one);
  const Unit first = unitOf(fold(one)), second = unitOf(fold(other));
  if ((first.base == second.base && first.factor == second.factor) ||
      (isNormalizedUnit(one) && isNormalizedUnit(other)))
    return std::string(one);
  fail("the same values are said to be in {} and in {}. Take one unit out", quote(one), quote(other));
}

// "None" and "N/A" are left out, because plugins use them as labels.
bool isGap(std::string_view cell) {
  if (cell.empty() || std::string_view("nNaA>-").find(cell.back()) == npos) return false;  // Spares most cells `fold`.
  return isOneOf(fold(cell), {"nan", "-nan", "+nan", "na", "<na>", "#n/a", "--undefined--"});
}

void holdFromStart(WrittenLane& lane) {
  if (lane.points.empty()) return;
  // The render's rate is not known yet, so the earliest point must be the same at any usual rate.
  const auto earliestAt = [&](double rate) {
    return std::ranges::min_element(lane.points, {}, [&](const WrittenPoint& point) {
      return point.time.unit == Time::Unit::samples ? point.time.amount / rate : point.time.amount;
    });
  };
  WrittenPoint first = *earliestAt(8000);
  if (first.time.amount == 0) return;
  if (earliestAt(384000)->value != first.value) {
    fail("{}: which point of {} comes first depends on the sample rate. Add a point at 0",
         placeIn(lane.source, first.line), quote(lane.parameter));
  }
  first.time = {};
  lane.points.insert(lane.points.begin(), std::move(first));
}

std::optional<TimeUnit> timeUnitNamed(std::string_view folded) {
  if (folded == "smp" || folded == "samples" || folded == "sample") return TimeUnit{Time::Unit::samples};
  if (folded == "beats" || folded == "beat") return TimeUnit{Time::Unit::beats};
  if (folded == "minutes") folded = "min";
  const auto unit = unitOf(folded);
  if (unit.base != "s") return {};
  return unit.factor < 1 ? TimeUnit{.over = std::round(1 / unit.factor)} : TimeUnit{.times = unit.factor};
}

std::optional<Time> timeOf(std::string_view text, TimeUnit bare) {
  text = trim(text);
  if (text.empty() || text.size() > limits::textBytes) return {};
  double number = 0;
  std::optional<TimeUnit> unit = bare;
  const char *begin = &text.front(), *end = begin + text.size();
  if (const auto read = fast_float::from_chars(begin, end, number); read.ec != std::errc{} || read.ptr != end) {
    if (const auto bar = barTime(text)) return bar;
    if (text.find(':') != npos) {
      const auto seconds = bare == TimeUnit{} ? clockSeconds(text) : std::nullopt;
      return seconds ? std::optional(Time{*seconds}) : std::nullopt;
    }
    const auto quantity = parseQuantity(text);
    if (!quantity) return {};
    number = quantity->number;
    if (!quantity->unit.empty()) unit = timeUnitNamed(quantity->unit);
  }
  if (!unit || !std::isfinite(number)) return {};
  return Time{number * unit->times / unit->over + 0.0, unit->unit};
}

Time parseTime(std::string_view text, TimeUnit bare) {
  auto time = timeOf(text, bare);
  if (!time && isTimecode(text)) time = Time{secondsOfTimecode(trim(text))};
  if (!time && fold(text).starts_with("bar"))
    fail("{} is not a time. Write bar 9, or bar 9.3 for its third beat; both count from 1", quote(text));
  if (!time && timeOf(text)) fail("{} is a clock time, but its heading names another unit. Change one", quote(text));
  if (!time) fail("{} is not a time. Write it like 2.5, 30 ms, 168000 smp, 8 beats, bar 9.3 or 1:02.5", quote(text));
  if (time->amount < 0) fail("the time {} is before the start. Times count from 0", quote(text));
  const auto [most, unit] = time->unit == Time::Unit::seconds ? std::pair(limits::seconds, "seconds")
                            : time->unit == Time::Unit::samples
                                ? std::pair(limits::samples, "samples")
                                : std::pair(limits::beats, time->unit == Time::Unit::bars ? "bars" : "beats");
  if (time->amount > most) fail("the time {} is past the limit of {} {}. Check its unit", quote(text), most, unit);
  return *time;
}

std::optional<Shape> shapeNamed(std::string_view text) {
  if (text.empty()) return Shape::linear;
  const auto name = fold(text);
  if (name.empty() || name == "linear") return Shape::linear;
  if (name == "step") return Shape::step;
  if (name == "smooth") return Shape::smooth;
  if (name == "even") return Shape::even;
  if (name == "exp") return Shape::exp;
  return {};
}

std::optional<WrittenLane::Mode> modeNamed(std::string_view text) {
  const auto name = fold(text);
  if (name == "value") return WrittenLane::Mode::value;
  if (name == "mod") return WrittenLane::Mode::modulation;
  return {};
}

void Address::requireField(std::string_view field) {
  if (std::ranges::count(fields, field) > 0) return;
  fail(R"({} is not a key of a lane. Use "points", "mode", "port", "channel", "key" or "note")", quote(field));
}

void Address::set(std::string_view field, std::string_view text) {
  requireField(field);
  if (text.empty()) return;
  if (field == "mode") {
    const auto named = modeNamed(text);
    if (!named) fail(R"({} is not a mode. Write "value", or "mod" for an offset)", quote(text));
    mode = *named;
  } else if (field == "port") {
    voice.port = static_cast<std::int16_t>(wholeNumber(field, text, 0, INT16_MAX));
  } else if (field == "channel") {
    voice.channel = static_cast<std::int16_t>(wholeNumber(field, text, 1, 16) - 1);
  } else if (field == "key") {
    voice.key = static_cast<std::int16_t>(wholeNumber(field, text, 0, 127));
  } else {
    voice.note = wholeNumber("note, a note's place in the MIDI file,", text, 0, limits::midiEvents);
  }
}

std::size_t LaneSet::nameOf(std::string_view parameter) {
  if (const auto known = spellings_.find(parameter); known != spellings_.end()) return known->second;
  if (parameter.empty()) fail("the parameter's name is missing. Give every point one");
  checkText("a name", parameter);
  if (spellings_.size() >= 2 * limits::lanes) fail("a file may name up to {} parameters", limits::lanes);
  const auto [folded, isNew] = spellings_.try_emplace(fold(parameter), names_.size());
  if (isNew) names_.emplace_back(parameter);
  return spellings_.try_emplace(std::string(parameter), folded->second).first->second;
}

void LaneSet::admit(std::string_view value) {
  if (value.empty()) fail("the value is missing. Give one, or delete the point");
  checkText("a value", value);
  if (++points_ > limits::points) fail("a file may hold up to {} points. Thin them out", limits::points);
}

void LaneSet::add(std::size_t name, const Address& address, WrittenPoint point) {
  const auto [place, isNew] = places_.try_emplace({name, address.mode, address.voice}, lanes_.size());
  if (isNew) {
    if (lanes_.size() == limits::lanes) fail("a file may hold up to {} lanes. Render it in parts", limits::lanes);
    lanes_.push_back({.parameter = names_[name], .mode = address.mode, .voice = address.voice, .source = source_});
  }
  lanes_[place->second].points.push_back(std::move(point));
}

void LaneSet::reportEmptyNames(const Warn& warn) const {
  std::vector<bool> hasPoints(names_.size());
  for (const auto& [key, place] : places_) hasPoints[std::get<0>(key)] = true;
  std::vector<std::string> empty;
  for (std::size_t name = 0; name < names_.size(); ++name) {
    if (!hasPoints[name]) empty.push_back(names_[name]);
  }
  if (empty.empty() || !warn) return;
  warn({Code::laneEmpty,
        fmt::format("{}: there is no value for {}, so the file does not move it", source_, quotedList(empty))});
}

void DecimalMarks::see(std::string_view cell, int line) {
  const auto isDigit = [&](std::size_t at) { return at < cell.size() && cell[at] >= '0' && cell[at] <= '9'; };
  const auto isMark = [&](std::size_t at) { return at < cell.size() && (cell[at] == '.' || cell[at] == ','); };
  std::size_t at = 0;
  while (at < cell.size() && !isMark(at)) ++at;
  if (at == 0 || !isDigit(at - 1) || !isDigit(at + 1)) return;
  auto first = at, end = at + 1;
  while (first > 0 && isDigit(first - 1)) --first;
  while (isDigit(end)) ++end;
  if (isMark(end)) return;  // Two marks explain each other.

  // What else may stand before the digits: "norm:", the minutes of a clock time, or words, in a choice's name.
  const auto before = cell.substr(0, first);
  const bool isPlain = before.empty() || fold(before).starts_with("plain:");
  const bool isSmall = !isPlain && before.find(':') != npos;
  if (!isPlain && !isSmall && before != "-" && !parseQuantity(cell)) return;

  auto& mark = cell[at] == ',' ? comma_ : point_;
  if (isSmall || end - at != 4 || at - first > 3 || cell[first] == '0') {
    mark.isDecimal = true;
  } else if (mark.doubtful.empty()) {
    mark.doubtful = cell.substr(first, end - first);
    mark.line = line;
  }
}

void DecimalMarks::check(const std::string& source, bool hasSemicolons) const {
  const bool onlyCommas = comma_.isDecimal && !point_.isDecimal;
  const bool onlyPoints = point_.isDecimal && !comma_.isDecimal;
  const bool commaIsSettled = hasSemicolons ? !point_.isDecimal : onlyCommas;
  const bool pointIsSettled = hasSemicolons ? onlyPoints : !onlyCommas;
  for (const auto& [mark, isSettled] : {std::pair(&comma_, commaIsSettled), std::pair(&point_, pointIsSettled)}) {
    if (isSettled || mark->doubtful.empty()) continue;
    auto whole = mark->doubtful;
    whole.erase(whole.size() - 4, 1);
    const auto text =
        say("the mark in {} may group thousands or start decimals. Write {} for the one, or {}0 for the other",
            mark->doubtful, whole, mark->doubtful);
    raise(Diagnostic(Code::badInput, text).at(placeIn(source, mark->line)));
  }
}

}  // namespace trimpot::automation
