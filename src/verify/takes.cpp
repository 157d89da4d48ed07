#include "verify/takes.h"

#include <algorithm>

#include "analysis/difference.h"

namespace trimpot::verify {

const analysis::Sound& Takes::sound(std::size_t number) {
  while (count() <= number) {
    takes_.push_back({render_(count())});
    if (count() > 1) spread_ = std::max(spread_, residual(takes_.front().sound, takes_.back().sound));
  }
  return takes_[number].sound;
}

const std::vector<analysis::Tiling>& Takes::levels(std::size_t number) {
  const analysis::Sound& made = sound(number);
  auto& levels = takes_[number].levels;
  if (levels.empty()) levels = analysis::levelsOf(made);
  return levels;
}

double referenceLevel(const analysis::Sound& a, const analysis::Sound& b) {
  constexpr double quietest = 1e-3;
  return std::max({analysis::levelOf(a), analysis::levelOf(b), quietest});
}

double residual(const analysis::Sound& a, const analysis::Sound& b) {
  constexpr double window = 0.05;
  return analysis::worstResidual(a, b, window) / referenceLevel(a, b);
}

}  // namespace trimpot::verify
