// Values to displayed text and back. Nothing here looks at the locale.
#include "base/text.h"

#include <fmt/core.h>

#include "base/quantity.h"
#include "kit/slot.h"

namespace trimpot::kit {
namespace {

bool isLabelled(const Slot& slot) { return slot.scale.steps() > 0 && slot.kind != Slot::Kind::integer; }

int decimalsForFourDigits(double size) { return std::clamp(3 - static_cast<int>(std::floor(std::log10(size))), 0, 12); }

// A straight range is shown to about a thousandth of its width; a curved one to four digits.
int decimalsFor(const Slot& slot, double plain) {
  const auto& range = slot.info.range;
  if (slot.scale.steps() > 0) return 0;
  const int straight = decimalsForFourDigits(range.max - range.min);
  if (!slot.scale.isCurved()) return straight;
  const int own = decimalsForFourDigits(std::max(std::abs(plain), 1e-12));
  return range.taper == Range::Taper::logarithmic ? std::max(own, straight) : std::clamp(own, straight, straight + 2);
}

double rounded(double number, int decimals) {
  const double factor = std::pow(10.0, decimals);
  return std::round(number * factor) / factor + 0.0;  // Adding 0 turns -0 into 0.
}

std::string withUnit(std::string number, std::string_view unit) {
  if (!unit.empty() && unit != "°") number += ' ';
  return number.append(unit);
}

std::string quantityText(double number, int decimals, std::string_view unit) {
  if (std::abs(number) >= 1000 && (unit == "Hz" || unit == "ms")) {
    return quantityText(number / 1000, decimals + 3, unit == "Hz" ? "kHz" : "s");
  }
  auto digits = fmt::format("{:.{}f}", number, decimals);
  if (decimals > 0) digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.back() == '.') digits.pop_back();
  return withUnit(digits, unit);
}

std::optional<double> choiceNamed(const Slot& slot, const std::string& folded) {
  const auto& choices = slot.info.choices;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (fold(choices[i]) == folded) return static_cast<double>(i);
  }
  if (slot.isList()) return {};
  if (folded == "on" || folded == "true" || folded == "yes" || folded == "1") return 1;
  if (folded == "off" || folded == "false" || folded == "no" || folded == "0") return 0;
  return {};
}

std::optional<double> quantityIn(std::string_view text, std::string_view unit) {
  const auto own = fold(unit);
  // A unit may itself start like a number ("1/s"), so it comes off first.
  if (const auto folded = fold(text); !own.empty() && folded.ends_with(own)) {
    if (const auto number = parseNumber(folded.substr(0, folded.size() - own.size()))) return number;
  }
  const auto quantity = parseQuantity(text);
  if (!quantity) return {};
  const auto written = unitOf(quantity->unit), wanted = unitOf(own);
  if (written.base.empty()) return quantity->number * written.factor;
  if (written.base != wanted.base) return {};
  return quantity->number * written.factor / wanted.factor;
}

}  // namespace

std::string Slot::toText(double position) const {
  const double plain = scale.toPlain(position);
  if (info.toText) return info.toText(plain);
  if (isLabelled(*this)) return info.choices[static_cast<std::size_t>(plain)];
  const int decimals = decimalsFor(*this, plain);
  double number = rounded(plain, decimals);
  if (info.silentAtMinimum && number <= rounded(info.range.min, decimals)) return withUnit("-inf", info.unit);
  // Rounded past an end, a periodic value would read back at the other.
  if (scale.isPeriodic() && (number > info.range.max || number < info.range.min)) {
    number = rounded(number + std::copysign(std::pow(10.0, -decimals), plain - number), decimals);
  }
  return quantityText(number, decimals, info.unit);
}

std::optional<double> Slot::fromText(std::string_view text) const {
  const auto plain = info.fromText       ? info.fromText(text)
                     : isLabelled(*this) ? choiceNamed(*this, fold(text))
                                         : quantityIn(text, info.unit);
  if (!plain || std::isnan(*plain)) return {};
  return scale.fromPlain(*plain);
}

}  // namespace trimpot::kit
