#include "formats/lv2/travel.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/quantity.h"
#include "base/text.h"

namespace trimpot::lv2 {
namespace {

// A logarithmic range that starts at 0, as LSP's gains do, spans this ratio and then bends down to it.
constexpr double ratioAboveZero = 1e6;

}  // namespace

Travel::Travel(const Declared& declared, int rate) : points_(declared.points), unit_(declared.unit) {
  initial_ = declared.initial.value_or(declared.isEnabled ? 1 : 0);
  first_ = declared.minimum.value_or(std::min({0.0, initial_, declared.maximum.value_or(1) - 1}));
  last_ = declared.maximum.value_or(std::max(first_ + 1, std::max(1.0, initial_)));
  if (first_ > last_) std::swap(first_, last_);
  if (!declared.initial && !declared.isEnabled) initial_ = std::clamp(0.0, first_, last_);
  if (declared.followsRate) {
    // Plugins differ on whether the default is a fraction too. One within the bounds is.
    if (initial_ >= first_ && initial_ <= last_) initial_ *= rate;
    first_ *= rate;
    last_ *= rate;
    if (unit_.empty()) unit_ = "Hz";
  }

  constexpr double mostSteps = 1 << 24;
  const bool hasWholeRange = declared.isInteger && std::floor(last_) > std::ceil(first_);
  if (declared.isToggle || declared.isEnabled) {
    isToggle_ = true;
    steps_ = 1;
    first_ = declared.isEnabled ? 1 : 0;
    last_ = 1 - first_;
    if (declared.isEnabled || points_.size() != 2 || points_[0].value != 0 || points_[1].value != 1) {
      points_ = {{first_, "Off"}, {last_, "On"}};
    }
    unit_.clear();
  } else if (declared.isEnumeration && points_.size() > 1) {
    isList_ = true;
    steps_ = static_cast<int>(points_.size()) - 1;
    first_ = points_.front().value;
    last_ = points_.back().value;
  } else if (hasWholeRange) {
    isWhole_ = true;
    first_ = std::ceil(first_);
    last_ = std::floor(last_);
    steps_ = last_ - first_ <= mostSteps ? static_cast<int>(last_ - first_) : 0;
    const auto isStep = [&](const auto& point) {
      return point.value >= first_ && point.value <= last_ && point.value == std::round(point.value);
    };
    isList_ = std::ssize(points_) == steps_ + 1 && std::ranges::all_of(points_, isStep);
  } else if (declared.isLogarithmic && last_ > first_) {
    taper_ = first_ * last_ > 0 ? Taper::geometric : first_ == 0 ? Taper::fromZero : Taper::even;
  }
  // Among numbers, a label such as "10" on the value 0.1 would be taken for another value.
  if (!isList_ && !isToggle_)
    std::erase_if(points_, [](const auto& point) { return parseQuantity(point.label).has_value(); });
}

double Travel::toPlain(Normalized value) const {
  const double place = value.value > 0 ? std::min(value.value, 1.0) : 0;
  if (isList_) return points_[static_cast<std::size_t>(std::lround(place * steps_))].value;
  if (place == 1) return last_;
  if (taper_ == Taper::geometric) return first_ * std::pow(last_ / first_, place);
  if (taper_ == Taper::fromZero) return last_ * (std::pow(ratioAboveZero, place) - 1) / (ratioAboveZero - 1);
  const double plain = first_ + place * (last_ - first_);
  if (isWhole_ || isToggle_) return std::round(plain) + 0.0;
  return std::abs(plain) < 1e-13 * (last_ - first_) ? 0 : plain;  // A plugin may test for exactly 0.
}

Normalized Travel::fromPlain(double plain) const {
  if (isToggle_) return {(plain > 0) == (last_ > 0) ? 1.0 : 0.0};
  if (!(plain > first_) || first_ == last_) return {0};
  if (plain >= last_) return {1};
  if (isList_) {
    const auto nearest =
        std::ranges::min_element(points_, {}, [&](const auto& point) { return std::abs(point.value - plain); });
    return {static_cast<double>(nearest - points_.begin()) / steps_};
  }
  if (taper_ == Taper::geometric) return {std::log(plain / first_) / std::log(last_ / first_)};
  if (taper_ == Taper::fromZero) return {std::log1p(plain / last_ * (ratioAboveZero - 1)) / std::log(ratioAboveZero)};
  return {((isWhole_ ? std::round(plain) : plain) - first_) / (last_ - first_)};
}

const std::string* Travel::labelOf(double plain) const {
  const auto isThere = [&](const auto& point) { return static_cast<float>(point.value) == static_cast<float>(plain); };
  const auto found = std::ranges::find_if(points_, isThere);
  return found == points_.end() || found->label.empty() ? nullptr : &found->label;
}

std::string Travel::toText(Normalized value) const {
  const double plain = toPlain(value);
  if (const std::string* label = labelOf(plain)) return *label;
  // Four digits: of the value where the travel is logarithmic, and otherwise of the range.
  const double size = taper_ == Taper::even || plain == 0 ? last_ - first_ : std::abs(plain);
  const double leading = size > 0 ? std::floor(std::log10(size) + 1e-4) : 0;
  constexpr int mostDecimals = 12;
  int decimals = isWhole_ ? 0 : static_cast<int>(std::clamp<double>(3 - leading, 1, mostDecimals));
  // More beside a labelled value, whose number would read back as that label.
  const auto rounded = [&] { return std::round(plain * std::pow(10.0, decimals)) / std::pow(10.0, decimals); };
  while (decimals < mostDecimals && labelOf(rounded())) ++decimals;
  const bool showsAsZero = std::abs(plain) < 0.5 * std::pow(10.0, -decimals);
  return fmt::format("{:.{}f}{}{}", showsAsZero ? 0 : plain, decimals, unit_.empty() ? "" : " ", unit_);
}

std::optional<Normalized> Travel::fromText(const std::string& text) const {
  auto labelled = std::ranges::find(points_, text, &Declared::Point::label);
  if (labelled == points_.end()) {
    labelled = std::ranges::find(points_, fold(text), [](const auto& point) { return fold(point.label); });
  }
  if (labelled != points_.end()) return fromPlain(labelled->value);
  const auto quantity = parseQuantity(text);
  if (!quantity || isToggle_) return {};
  if (quantity->unit.empty() || quantity->unit == fold(unit_)) return fromPlain(quantity->number);
  const Unit written = unitOf(quantity->unit), own = unitOf(fold(unit_));
  if (written.base != own.base) return {};
  return fromPlain(quantity->number * written.factor / own.factor);
}

}  // namespace trimpot::lv2
