#include "probes/common/parameter.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "probes/common/log.h"

namespace trimpot::probes {

std::string Parameter::toText(double plain) const {
  if (show) return show(plain);
  if (choices.empty())
    return printed(stepped ? "%.0f%s%s" : "%.3f%s%s", plain, units.empty() ? "" : " ", units.c_str());
  const auto index = static_cast<std::size_t>(std::lround(plain));
  return std::abs(plain - index) < 1e-9 && index < choices.size() ? choices[index] : "between steps";
}

std::optional<double> Parameter::fromText(const std::string& text) const {
  if (read) return read(text);
  if (show) return {};
  if (!choices.empty()) {
    const auto found = std::ranges::find(choices, text);
    return found == choices.end() ? std::nullopt : std::optional<double>(found - choices.begin());
  }
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (end == text.c_str() || std::isnan(number)) return {};
  return std::clamp(stepped ? std::round(number) : number, min, max);
}

}  // namespace trimpot::probes
