#include "plugin/missing_unit.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/text.h"

namespace trimpot {
namespace {

std::optional<UnitGuess> guessPercent(double number, double low, double high) {
  if (high == 1 && (low == 0 || low == -1)) return UnitGuess{number / 100, true};
  if ((high == 100 || high == 200) && (low == 0 || low == -high)) return UnitGuess{number, true};
  if (high == 100 || (low <= 0 && high >= 50 && high <= 1000)) return UnitGuess{number};
  return {};
}

// The kind of unit that the last word of a name suggests: "s" for "Band Attack 2". Empty if it suggests none.
std::string_view kindInName(std::string_view name) {
  constexpr auto kinds = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"attack", "s"},
      {"release", "s"},
      {"time", "s"},
      {"freq", "hz"},
      {"frequency", "hz"},
      {"gain", "db"},
      {"makeup", "db"},
      {"threshold", "db"},
      {"ratio", ":1"},
  });
  auto folded = fold(name);
  folded.erase(folded.find_last_not_of(" 0123456789") + 1);
  for (const auto& [word, kind] : kinds) {
    if (folded.ends_with(word)) return kind;
  }
  return {};
}

}  // namespace

bool isGainFactor(const Parameter& parameter, std::string_view unit, double low, double high, double initial) {
  if (low < 0 || low > 1 || high < 1) return false;
  if (unit == "g") return true;  // LSP's symbol for a gain.
  const auto name = fold(parameter.name);
  const auto words =
      std::to_array({"gain", "level", "volume", "makeup", "threshold", "limit", "amp", "dry", "wet", "trim"});
  if (std::ranges::none_of(words, [&](const char* word) { return name.find(word) != std::string::npos; })) return false;
  if (!unit.empty()) return unit == "x" || unit == "coef";
  if (low == 1) return initial == 1 && name.starts_with("makeup");
  // No range in decibels starts just above 0, and hardly any rests at 1.
  return (low > 0 && low <= 0.25) || (high > 1 && initial == 1);
}

std::optional<UnitGuess> guessUnit(const Quantity& written, const Parameter& parameter, double low, double high) {
  const Unit unit = unitOf(written.unit);
  const double number = written.number, inBase = number * unit.factor;
  const Unit named = unitOf(fold(splitUnit(parameter.name).unit));
  if (named.base == unit.base) return UnitGuess{inBase / named.factor, true};
  const auto kind = kindInName(parameter.name);
  const bool isMeasure = unit.base == "s" || unit.base == "hz" || unit.base == "db" || unit.base == ":1";
  if (isMeasure && !kind.empty() && kind != unit.base) return {};
  if (unit.base == "%") return guessPercent(number, low, high);
  if (unit.base == "db") {
    if (low >= 0 && high <= 4) return {};  // A linear gain, on which 0 is silence.
    return UnitGuess{number, low <= 0};
  }
  if (unit.base == "hz") {
    if (low < 0 || high <= 1) return {};
    return UnitGuess{inBase, high > 200};
  }
  if (unit.base == "s") {
    // Times are displayed in seconds or in milliseconds, and a range that goes past 100 is not in seconds.
    const bool mayFit = unit.factor == 1 ? high <= 100 : unit.factor == 1e-3 && high > 1;
    return mayFit ? std::optional(UnitGuess{number}) : std::nullopt;
  }
  if (unit.base == ":1") return UnitGuess{number, true};
  if (unit.base == "x")
    return low < 0 || (kind == "db" && high > 4) ? std::nullopt : std::optional(UnitGuess{number, low > 0});
  if (unit.base == "°") return UnitGuess{number, high == 90 || high == 180 || high == 360};
  return isKnownUnit(written.unit) ? std::optional(UnitGuess{number}) : std::nullopt;
}

}  // namespace trimpot
