#include "formats/lv2/urids.h"

#include <cmath>

#include "io/bytes.h"

namespace trimpot::lv2 {

LV2_URID Urids::of(std::string_view uri) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = numbers_.find(uri); known != numbers_.end()) return known->second;
  const std::string& kept = uris_.emplace_back(uri);
  return numbers_[kept] = static_cast<LV2_URID>(uris_.size());
}

const char* Urids::uriOf(LV2_URID number) {
  const std::scoped_lock lock(mutex_);
  return number > 0 && number <= uris_.size() ? uris_[number - 1].c_str() : nullptr;
}

std::optional<double> Urids::numberIn(LV2_URID type, const void* body, std::size_t size) const {
  const std::string_view bytes(static_cast<const char*>(body), size);
  double number = NAN;
  if (size >= 4 && type == types.Float) number = littleAt<float>(bytes, 0);
  if (size >= 4 && (type == types.Int || type == types.Bool)) number = littleAt<std::int32_t>(bytes, 0);
  if (size >= 8 && type == types.Double) number = littleAt<double>(bytes, 0);
  if (size >= 8 && type == types.Long) number = static_cast<double>(littleAt<std::int64_t>(bytes, 0));
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

}  // namespace trimpot::lv2
