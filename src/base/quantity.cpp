#include "base/quantity.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/text.h"

namespace trimpot {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }

bool startsWithGroup(std::string_view text) {
  return text.size() >= 3 && std::all_of(text.begin(), text.begin() + 3, isDigit) &&
         (text.size() == 3 || !isDigit(text[3]));
}

// Takes the digits and marks off the front of `text`, and gives them with a point as the only mark.
std::optional<std::string> takeDigits(std::string_view& text) {
  std::size_t end = 0;
  for (; end < text.size(); ++end) {
    const bool groups = end > 0 && (text[end] == ' ' || text[end] == '\'') && startsWithGroup(text.substr(end + 1));
    if (!isDigit(text[end]) && text[end] != '.' && text[end] != ',' && !groups) break;
  }
  const auto written = text.substr(0, end);
  auto decimal = written.find_last_of(".,");
  if (decimal != std::string_view::npos && written.find(written[decimal]) != decimal) decimal = std::string_view::npos;
  std::string digits;
  for (std::size_t i = 0; i < written.size(); ++i) {
    if (isDigit(written[i]) || i == decimal) {
      digits += i == decimal ? '.' : written[i];
    } else if (i == 0 || i > decimal || !startsWithGroup(written.substr(i + 1))) {
      return {};
    }
  }
  text.remove_prefix(end);
  return digits;
}

std::string_view takeExponent(std::string_view& text) {
  if (!text.starts_with('e')) return {};
  const std::size_t first = text.size() > 1 && (text[1] == '-' || text[1] == '+') ? 2 : 1;
  auto end = first;
  while (end < text.size() && isDigit(text[end])) ++end;
  const auto exponent = text.substr(0, end > first ? end : 0);
  text.remove_prefix(exponent.size());
  return exponent;
}

std::optional<double> toDouble(std::string_view text) {
  double number = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return {};
  return number;
}

bool takeInfinity(std::string_view& text) {
  for (const std::string_view word : {"infinity", "inf", "∞", "oo"}) {
    if (!text.starts_with(word)) continue;
    const auto rest = text.substr(word.size());
    if (!rest.empty() && rest.front() >= 'a' && rest.front() <= 'z' && rest != "db") return false;
    text = rest;
    return true;
  }
  return false;
}

// "norm:" or "plain:" for the units that stand for them in a heading; empty for any other.
std::string_view prefixFor(std::string_view folded) {
  constexpr auto normalized = std::to_array<std::string_view>(
      {"norm", "norm.", "norm:", "normalized", "normalised", "0-1", "0..1", "0...1", "0 to 1"});
  if (std::ranges::count(normalized, folded) > 0) return "norm:";
  return folded == "plain" ? "plain:" : "";
}

}  // namespace

std::optional<Quantity> parseQuantity(std::string_view written) {
  const auto folded = fold(written);
  std::string_view text = folded;
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text = trim(text.substr(1));
  if (takeInfinity(text)) return Quantity{sign * std::numeric_limits<double>::infinity(), 0, std::string(trim(text))};

  const auto digits = takeDigits(text);
  if (!digits) return {};
  const std::string exponent(takeExponent(text));
  const auto number = toDouble(*digits + exponent);
  if (!number) return {};
  const auto point = digits->find('.');
  const auto decimals = point == std::string::npos ? 0 : static_cast<double>(digits->size() - point - 1);
  const auto scale = exponent.empty() ? 1 : toDouble("1" + exponent).value_or(1);
  return Quantity{sign * *number, std::pow(10.0, -decimals) * scale, std::string(trim(text))};
}

std::optional<double> parseNumber(std::string_view text) {
  const auto quantity = parseQuantity(text);
  if (!quantity || !quantity->unit.empty() || !std::isfinite(quantity->number)) return {};
  return quantity->number;
}

Unit unitOf(std::string_view folded) {
  struct Known {
    std::string_view spelling, base;
    double factor;
  };
  static constexpr auto known = std::to_array<Known>({
      {"khz", "hz", 1e3},     {"hertz", "hz", 1},
      {"ms", "s", 1e-3},      {"msec", "s", 1e-3},
      {"µs", "s", 1e-6},      {"us", "s", 1e-6},
      {"sec", "s", 1},        {"secs", "s", 1},
      {"seconds", "s", 1},    {"second", "s", 1},
      {"min", "s", 60},       {"dbfs", "db", 1},
      {"percent", "%", 1},    {"pct", "%", 1},
      {"deg", "°", 1},        {"degrees", "°", 1},
      {"semitones", "st", 1}, {"semitone", "st", 1},
      {"semi", "st", 1},      {"cents", "st", 0.01},
      {"cent", "st", 0.01},   {"ct", "st", 0.01},
      {"cm", "m", 0.01},      {"mm", "m", 1e-3},
      {"k", "", 1e3},         {"milliseconds", "s", 1e-3},
      {"decibels", "db", 1},  {"degree", "°", 1},
      {"octaves", "oct", 1},  {"octave", "oct", 1},
      {"smp", "samples", 1},
  });
  const auto* found = std::ranges::find(known, folded, &Known::spelling);
  if (found != known.end()) return {std::string(found->base), found->factor};
  Unit other{std::string(folded)};
  std::erase(other.base, ' ');  // IEM displays a ratio as "4.0 : 1".
  return other;
}

bool isKnownUnit(std::string_view folded) {
  constexpr auto bases = std::to_array<std::string_view>(
      {"hz", "s", "db", "%", "°", "st", "m", "oct", "samples", "bpm", "bit", "bits", "beats", "lufs", "lu", "db/oct"});
  return std::ranges::count(bases, unitOf(folded).base) > 0;
}

bool isNormalizedUnit(std::string_view written) { return prefixFor(fold(written)) == "norm:"; }

bool isUnitOrScale(std::string_view written) { return isKnownUnit(fold(written)) || !prefixFor(fold(written)).empty(); }

NameAndUnit splitUnit(std::string_view heading) {
  heading = trim(heading);
  if (heading.ends_with(')') || heading.ends_with(']')) {
    const auto open = heading.find_last_of("([");
    if (open == std::string_view::npos) return {heading, {}};
    return {trim(heading.substr(0, open)), trim(heading.substr(open + 1, heading.size() - open - 2))};
  }
  if (heading.ends_with('%')) return {trim(heading.substr(0, heading.size() - 1)), "%"};
  const auto gap = heading.find_last_of(" _/");
  if (gap == std::string_view::npos) return {heading, {}};
  // In a name, a lone M or S is mid or side more often than metres or seconds.
  const auto ending = heading.substr(gap + 1);
  if (!isUnitOrScale(ending) || ending == "M" || ending == "S") return {heading, {}};
  auto name = trim(heading.substr(0, gap));
  if (name.ends_with(" in")) name.remove_suffix(3);
  return {name, ending};
}

std::string withUnit(std::string_view value, std::string_view unit) {
  const auto quantity = unit.empty() ? std::nullopt : parseQuantity(value);
  if (!quantity || !quantity->unit.empty()) return std::string(value);
  const auto prefix = prefixFor(fold(unit));
  return prefix.empty() ? fmt::format("{} {}", value, unit) : fmt::format("{}{}", prefix, value);
}

std::string formatNumber(double number) { return fmt::format("{}", number + 0.0); }

std::string formatNumber(double number, int digits) {
  return formatNumber(toDouble(fmt::format("{:.{}g}", number, digits)).value_or(number));
}

std::string formatClock(double seconds) {
  const auto milliseconds = std::llround(std::max(seconds, 0.0) * 1000);
  return fmt::format("{}:{:02}.{:03}", milliseconds / 60000, milliseconds / 1000 % 60, milliseconds % 1000);
}

}  // namespace trimpot
