#include "check/likeness.h"

#include <algorithm>
#include <cmath>

#include "base/quantity.h"
#include "base/text.h"

namespace trimpot::check {

Likeness compareTexts(const std::string& a, const std::string& b, double slack) {
  if (fold(a) == fold(b)) return Likeness::same;
  const auto first = parseQuantity(a), second = parseQuantity(b);
  if (!first || !second) return Likeness::unrelated;
  const Unit one = unitOf(first->unit), other = unitOf(second->unit);
  const double x = first->number * one.factor, y = second->number * other.factor;
  const double digit = std::max(first->lastDigit * one.factor, second->lastDigit * other.factor);
  const bool isNear = x == y || (std::isfinite(x - y) && std::abs(x - y) <= slack * digit + 2e-5 * std::abs(x));
  if (one.base == other.base) return isNear ? Likeness::same : Likeness::different;
  return isNear && (one.base.empty() || other.base.empty()) ? Likeness::same : Likeness::unrelated;
}

}  // namespace trimpot::check
